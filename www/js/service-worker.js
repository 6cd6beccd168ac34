// Keeps one whole release of the site for offline use. A new release is fetched in full before it
// takes over, and the old one is kept while any other tab might still be using it.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

// Copies of the site under other paths of one origin must not clear each other's caches.
const PREFIX = `cashout ${worker.registration.scope} `;
const CACHE = PREFIX + RELEASE;

worker.addEventListener("install", (event) => {
  const requests = FILES.map((file) => new Request(file, { cache: "no-cache" }));
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(requests)));
});

// A new release waits until no page is using the old one, or until the user asks for it.
worker.addEventListener("message", (event) => {
  event.waitUntil(event.data === "loaded" ? deleteOldReleases() : worker.skipWaiting());
});

worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));

worker.addEventListener("fetch", (event) => {
  if (event.request.method === "GET" && event.request.url.startsWith(worker.registration.scope)) {
    event.respondWith(answer(event.request));
  }
});

/** A page has loaded. If it is the only one, nothing needs an earlier release. */
async function deleteOldReleases() {
  if ((await worker.clients.matchAll({ type: "window" })).length > 1) return;
  // Caches are listed in the order in which they were made, and a later one is waiting to take over.
  const names = (await caches.keys()).filter((name) => name.startsWith(PREFIX));
  await Promise.all(names.slice(0, names.indexOf(CACHE)).map((name) => caches.delete(name)));
}

/**
 * @param {Request} request
 * @returns {Promise<Response>}
 */
async function answer(request) {
  const address = new URL(request.url);
  const file = address.pathname.replace(/\/index\.html$/, "/");
  const cache = await caches.open(CACHE);
  const cached = await (file.includes("/assets-") ? caches : cache).match(address.origin + file);
  if (!cached) {
    const folder = `${address.origin}${file}/`;
    if (await cache.match(folder)) return Response.redirect(folder);
    const reply = await fetch(request);
    // The PDF reader is not fetched ahead, but is kept once it has been needed.
    if (reply.ok && file.includes(`/assets-${RELEASE}/`))
      await cache.put(address.origin + file, reply.clone());
    return reply;
  }
  // A browser refuses a redirected reply to a navigation, and some hosts redirect `embed.html`.
  return cached.redirected ? new Response(cached.body, cached) : cached;
}
