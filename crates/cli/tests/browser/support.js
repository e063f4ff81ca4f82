// The command under test, and Chromium with one of its pages.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const PROJECTOR = { width: 1280, height: 720 };
export const PHONE = { width: 360, height: 740 };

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

export async function launch() {
  const folder = mkdtempSync(join(tmpdir(), "pmatch-"));
  const browser = await chromium.launch({
    executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
  });
  return {
    /** The page of `explain ARGS`, and a list that fills with whatever it should not do. */
    async open(args, options = {}) {
      const file = join(folder, "page.html");
      explain([...args, "-o", file]);
      const url = pathToFileURL(file).href;
      const defaults = { viewport: PROJECTOR, offline: true, reducedMotion: "reduce" };
      const page = await browser.newPage({ ...defaults, ...options });
      const faults = [];
      page.on("console", (message) => faults.push(message.text()));
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("request", (it) => it.url() === url || faults.push(`asked for ${it.url()}`));
      await page.goto(url);
      return { page, faults };
    },
    async close() {
      await browser.close();
      rmSync(folder, { recursive: true });
    },
  };
}
