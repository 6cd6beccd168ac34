import { existsSync } from "node:fs";
import path from "node:path";

// The headless shell comes first, since the full browser builds a window and its toolbar for every test.
const onPath = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
  .flatMap((name) => process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, name)))
  .find((file) => existsSync(file));

export const launchOptions = {
  executablePath: process.env.CHROMIUM ?? onPath,
  // No test can reach another machine, whatever it asks for.
  args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1", "--disable-quic"],
};
