// Registers the service worker, and offers a new release once it has been fetched whole.

export async function workOffline() {
  // Installing the service worker downloads the whole site.
  const { connection } = /** @type {{ connection?: { saveData: boolean } }} */ (navigator);
  if (connection?.saveData && !navigator.serviceWorker?.controller) return;
  // Offline use is an extra: where it is refused, the page works as before.
  const registration = await navigator.serviceWorker
    ?.register(new URL("../service-worker.js", import.meta.url))
    .catch(() => undefined);
  if (!registration) return;

  navigator.serviceWorker.controller?.postMessage("loaded");
  const offer = () => registration.active && registration.waiting && offerRelease(registration.waiting);
  const watch = () => registration.installing?.addEventListener("statechange", offer);
  registration.addEventListener("updatefound", watch);
  watch();
  offer();
}

/**
 * The user chooses when, since a reload would lose an invoice that is being checked.
 * @param {ServiceWorker} waiting
 */
function offerRelease(waiting) {
  const notice = document.querySelector("#new-release");
  notice?.removeAttribute("hidden");
  notice?.querySelector("button")?.addEventListener("click", () => {
    if (waiting.state !== "installed") return location.reload();
    navigator.serviceWorker.addEventListener("controllerchange", () => location.reload());
    waiting.postMessage("take over");
  });
}
