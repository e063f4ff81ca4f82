// Takes the manual's picture of the page: `npm run screenshot`, after `make`. Needs pngquant.

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { inRepository, launch, WORKED } from "./support.js";

const browser = await launch();
await browser.withPage(WORKED, {}, async (page) => {
  while (!(await page.textContent("#reason")).startsWith("6 has no edge b")) {
    await page.keyboard.press("ArrowRight");
  }
  const small = execFileSync("pngquant", ["--nofs", "128", "-"], {
    input: await page.screenshot(),
  });
  writeFileSync(inRepository("docs/images/explain.png"), small);
});
await browser.close();
