// For a page with iframes of embed.html: makes each as tall as what it holds.

addEventListener("message", ({ source, data }) => {
  const frame = [...document.querySelectorAll("iframe")].find((it) => it.contentWindow === source);
  if (frame && typeof data?.cashoutHeight === "number") frame.style.height = `${data.cashoutHeight}px`;
});

// A frame may have given its height before this script ran.
for (const frame of document.querySelectorAll("iframe[src*='embed.html']"))
  /** @type {HTMLIFrameElement} */ (frame).contentWindow?.postMessage("cashout-height", "*");
