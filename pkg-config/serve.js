// Serves dist/ on this machine only. PORT picks the port; if it is taken, a free one is used.

import { createServer } from "node:http";
import path from "node:path";
import sirv from "sirv";
import { root } from "./wasm.js";

const server = createServer(sirv(path.join(root, "dist"), { dev: true }));
server.on("listening", () => {
  const address = server.address();
  if (typeof address === "object") console.log(`cashout is at http://localhost:${address?.port}/`);
});
server.once("error", () => server.listen(0, "127.0.0.1"));
server.listen(Number(process.env.PORT ?? 8080), "127.0.0.1");
