// What is in view on a projector, a laptop and a phone. `../cli/page.rs` runs this file.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { outOfSight, walk } from "./observe.js";
import { KMP, LAPTOP, launch, PHONE, PROJECTOR, patterns, WORDS, WORKED } from "./support.js";

const BM = ["bm", "-e", "example", "--text", "here is a simple examplexample"];
const REGEX = ["regex", "-e", "(a*b|ac)d", "--text", "abdd"];
const MANY = ["ac", ...patterns(...WORDS), "--text", "then another mother, whether there or here"];
const CURRENT_STATE = '#picture [data-light="current"] > circle';

const { withPage, close } = await launch();
after(close);

test("a projector shows all at once, and a phone scrolls only downwards", async () => {
  for (const viewport of [PROJECTOR, PHONE]) {
    for (const args of [WORKED, KMP, BM, REGEX]) {
      await withPage(args, { viewport }, async (page) => {
        for (const { overflows, scrolls, isCut, reason } of await walk(page, "forward")) {
          const where = `${args[0]} at ${viewport.width}: ${reason}`;
          assert.ok(!overflows && !isCut && (viewport === PHONE || !scrolls), where);
        }
      });
    }
  }
});

test("a phone shows the whole width of a small picture and its tables", async () => {
  for (const args of [WORKED, REGEX]) {
    await withPage(args, { viewport: PHONE }, async (page) => {
      await page.keyboard.press("End");
      const hidden = await page
        .locator("#picture, .table")
        .evaluateAll((panes) => panes.map((it) => it.scrollWidth - it.clientWidth));
      assert.equal(Math.max(...hidden), 0, `${args[0]}: ${hidden}`);
    });
  }
});

test("the queue and the character being read stay in view as a long text scrolls", () =>
  withPage(["regex", "-e", "a*", "--text", "a".repeat(60)], { viewport: PHONE }, async (page) => {
    await page.locator("#slider").fill("200");
    assert.deepEqual(await outOfSight(page, ".entry, .text .looked-at"), []);
  }));

test("a character, its bytes and the pattern stay in line to the end of the longest text", () =>
  withPage(
    ["bm", "-e", "中", "--text", `${"国".repeat(332)}中`],
    { viewport: LAPTOP },
    async (page) => {
      await page.keyboard.press("End");
      await page.keyboard.press("ArrowLeft");
      const middle = async (selector) => {
        const { x, width } = await page.locator(`#strip ${selector}`).boundingBox();
        return x + width / 2;
      };
      const byte = await middle(".text .cell:nth-last-child(2)");
      for (const selector of [".above .character:last-child", ".pattern .cell:nth-child(2)"]) {
        const drift = (await middle(selector)) - byte;
        assert.ok(Math.abs(drift) < 1, `${selector}: ${drift}`);
      }
    },
  ));

test("the picture can have the room of the tables", () =>
  withPage(WORKED, {}, async (page) => {
    const width = async () => (await page.locator("#picture svg").boundingBox()).width;
    const before = await width();
    await page.keyboard.press("p");
    assert.ok((await width()) > before && (await page.isHidden("#tables")));
    await page.click("#enlarge");
    assert.equal(await width(), before);
  }));

test("a phone shows the current state and the reason without scrolling", async () => {
  for (const args of [WORKED, KMP, REGEX]) {
    await withPage(args, { viewport: PHONE }, async (page) => {
      const last = Number(await page.getAttribute("#slider", "max"));
      for (const step of [last - 9, last - 7, last - 5]) {
        await page.locator("#slider").fill(String(step));
        assert.deepEqual(await outOfSight(page, `${CURRENT_STATE}, #reason`), [], args[0]);
      }
    });
  }
});

test("a laptop shows every cell of the NFA's and the DFA's tables", () =>
  withPage(REGEX, { viewport: LAPTOP }, async (page) => {
    assert.deepEqual(await outOfSight(page, "th, td"), []);
  }));

test("every match is in view", async () => {
  for (const viewport of [LAPTOP, PHONE]) {
    await withPage(["kmp", "-e", "aa", "--text", "a".repeat(21)], { viewport }, async (page) => {
      await page.keyboard.press("End");
      await page.locator("#matches").scrollIntoViewIfNeeded();
      assert.equal(await page.locator("#matches li").count(), 20);
      assert.deepEqual(await outOfSight(page, "#matches li"), []);
    });
  }
});

test("a large picture zooms and follows the current state, and the row in use stays whole", () =>
  withPage(MANY, { viewport: LAPTOP }, async (page) => {
    const width = async () => (await page.locator("#picture svg").boundingBox()).width;
    const [used, current] = ["used", "current"].map((light) => `:has([data-light="${light}"])`);
    const row = `tr${used} > *, table:not(${used}) tr${current} > *`;
    const last = Number(await page.getAttribute("#slider", "max"));
    const before = await width();
    await page.keyboard.press("i");
    assert.ok((await width()) > 1.4 * before);
    for (let step = last - 60; step < last; step += 7) {
      await page.locator("#slider").fill(String(step));
      assert.deepEqual(await outOfSight(page, `${CURRENT_STATE}, ${row}`), [], `step ${step}`);
    }
    for (let presses = 0; presses < 6; presses++) await page.keyboard.press("o");
    assert.deepEqual(await outOfSight(page, "#picture circle"), []);
  }));
