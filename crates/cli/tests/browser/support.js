// The command under test, and a browser with one of its pages.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium, firefox } from "playwright-core";

export const PROJECTOR = { width: 1280, height: 720 };
export const LAPTOP = { width: 1280, height: 800 };
export const PHONE = { width: 360, height: 640 };

export const inRepository = (path) =>
  fileURLToPath(new URL(`../../../../${path}`, import.meta.url));

const binary = process.env.PMATCH_BINARY ?? inRepository("build/bin/pmatch");

/** What `pmatch explain` prints. */
export function explain(args) {
  return execFileSync(binary, ["explain", "--color=never", ...args], { encoding: "utf8" });
}

export const patterns = (...all) => all.flatMap((pattern) => ["-e", pattern]);

/** The course's worked example. */
export const WORKED = ["ac", ...patterns("a", "abc", "bca", "cab", "acb"), "--text", "xyzabcabde"];

export const KMP = ["kmp", "-e", "ababaca", "--text", "bacbabababacababaca"];

/** Twenty ordinary words, of 112 bytes. */
export const WORDS = (
  "the then there these their other another mother rather father weather whether together " +
  "here where heart earth three nothing something"
).split(" ");

const onPath = (program) =>
  execFileSync("sh", ["-c", `command -v ${program}`], { encoding: "utf8" }).trim();

/** How to start each browser, and what its pages need. Both are kept off the network. */
const BROWSERS = {
  chromium: {
    start: () => chromium.launch({ executablePath: onPath("chromium") }),
    pageOptions: { offline: true, reducedMotion: "reduce" },
  },
  firefox: {
    // This channel drives an ordinary Firefox, through WebDriver BiDi. From Playwright 1.65 on it
    // needs `emulation.setMediaFeaturesOverride`, which Firefox ESR 153 lacks.
    start: () =>
      firefox.launch({
        channel: "moz-firefox",
        executablePath: onPath("firefox"),
        args: ["--offline"],
        firefoxUserPrefs: { "network.dns.disabled": true, "ui.prefersReducedMotion": 1 },
      }),
    pageOptions: {},
  },
};

/** Starts the browser that `PMATCH_BROWSER` names, or else Chromium. */
export async function launch() {
  const { start, pageOptions } = BROWSERS[process.env.PMATCH_BROWSER ?? "chromium"];
  const folder = mkdtempSync(join(tmpdir(), "pmatch-"));
  const browser = await start();
  return {
    /** Runs `use` on the page of `explain ARGS`, which must log nothing and ask for nothing. */
    async withPage(args, options, use) {
      const file = join(folder, "page.html");
      explain([...args, "-o", file]);
      const url = pathToFileURL(file).href;
      const page = await browser.newPage({ viewport: PROJECTOR, ...pageOptions, ...options });
      const faults = [];
      page.on("console", (message) => faults.push(message.text()));
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("request", (it) => it.url().startsWith(url) || faults.push(it.url()));
      await page.goto(url);
      await use(page);
      assert.deepEqual(faults, []);
      await page.close();
    },
    async close() {
      await browser.close();
      rmSync(folder, { recursive: true });
    },
  };
}
