// Playwright drives only its own builds of Firefox and WebKit, so the system's are driven by WebDriver.
// selenium-webdriver is held at 4.46, since later versions need Node 22.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { Capabilities, WebDriver } from "selenium-webdriver";
import { Executor, HttpClient } from "selenium-webdriver/http/index.js";
import { findFreePort } from "selenium-webdriver/net/portprober.js";
import { DriverService } from "selenium-webdriver/remote/index.js";
import { test as base, serve } from "./fixtures.js";

// Selenium is given each driver, so it has no need to download one or to send statistics.
Object.assign(process.env, { SE_OFFLINE: "true", SE_AVOID_STATS: "true" });

const find = (name) =>
  process.env.PATH.split(path.delimiter)
    .map((folder) => path.join(folder, name))
    .find((file) => existsSync(file));

const FIREFOX_PREFERENCES = {
  "app.normandy.enabled": false,
  "browser.region.network.url": "",
  "browser.safebrowsing.downloads.enabled": false,
  "browser.safebrowsing.malware.enabled": false,
  "browser.safebrowsing.phishing.enabled": false,
  "datareporting.healthreport.uploadEnabled": false,
  "dom.push.connection.enabled": false,
  "extensions.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  // A service that is missed above can neither look up a name nor go round the proxy.
  "network.dns.disabled": true,
  "network.proxy.allow_bypass": false,
  "network.proxy.failover_direct": false,
  "network.trr.mode": 5,
  "ui.prefersReducedMotion": 1,
};

export const ENGINES = {
  Firefox: {
    needs: "firefox-esr and geckodriver",
    // A plain "firefox" may be a snap, which cannot see a profile in the temporary folder.
    programs: { browser: find("firefox-esr"), driver: find("geckodriver") },
    capabilities: ({ browser }) => ({
      "moz:firefoxOptions": { binary: browser, args: ["-headless"], prefs: FIREFOX_PREFERENCES },
    }),
  },
  WebKit: {
    needs: "WebKitWebDriver and Xvfb",
    programs: { screen: find("Xvfb"), driver: find("WebKitWebDriver") },
    capabilities: () => ({}),
  },
};

export const test = base.extend({
  engine: [null, { option: true }],

  /** This replaces the watch on Chromium's requests, which would start Chromium. */
  requests: [({}, use) => use([]), { auto: true }],

  driver: async ({ engine: { programs, capabilities } }, use) => {
    const undo = [];
    try {
      const home = mkdtempSync(path.join(tmpdir(), "cashout-"));
      undo.push(() => rmSync(home, { recursive: true, force: true, maxRetries: 5 }));
      const env = { PATH: process.env.PATH, HOME: home, TMPDIR: home, LANG: "C.UTF-8" };

      // WebKitGTK has no headless mode. Its compositing must stay on, or a screenshot can hang.
      if (programs.screen) {
        const options = ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1400x1100x24"];
        const screen = spawn(programs.screen, options, { stdio: ["ignore", "pipe", "ignore"] });
        undo.push(() => screen.kill());
        env.DISPLAY = `:${parseInt(await once(screen.stdout, "data"))}`;
      }

      // Whatever is meant for another machine goes to a proxy that hangs up.
      const deadEnd = await serve((request) => request.destroy());
      undo.push(deadEnd.close);
      const { host } = new URL(deadEnd.address);
      const proxy = { proxyType: "manual", httpProxy: host, sslProxy: host, noProxy: ["127.0.0.1"] };

      const port = await findFreePort("127.0.0.1");
      const args = [`--port=${port}`, "--host=127.0.0.1"];
      const service = new DriverService(programs.driver, { hostname: "127.0.0.1", port, args, env });
      undo.push(() => service.kill());
      const executor = new Executor(new HttpClient(await service.start()));
      const driver = await WebDriver.createSession(
        executor,
        new Capabilities({ proxy, ...capabilities(programs) }),
      );
      undo.push(() => driver.quit());
      await driver.manage().setTimeouts({ implicit: 20_000 });
      await driver.manage().window().setRect({ width: 1280, height: 1000 });
      await use(driver);
    } finally {
      // A browser that has crashed cannot quit, and the rest must still be cleared away.
      for (const step of undo.reverse()) await Promise.resolve().then(step).catch(console.warn);
    }
  },
});
