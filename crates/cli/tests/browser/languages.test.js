// Lessons that are not in ASCII. `../cli/page.rs` runs this file, in Chromium and in Firefox.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { outOfSight } from "./observe.js";
import { LAPTOP, launch, PHONE, patterns } from "./support.js";

const { withPage, close } = await launch();
after(close);

/** Each character of the text, with the bytes that are drawn under it. */
const charactersOverBytes = (page) =>
  page.evaluate(() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    return all("#strip .above .character").map((character) => {
      const { left, right } = character.getBoundingClientRect();
      const under = all("#strip .text .cell").filter((cell) => {
        const { x, width } = cell.getBoundingClientRect();
        return left < x + width / 2 && x + width / 2 < right;
      });
      return [character, ...under].map((it) => it.textContent).join(" ");
    });
  });

/** What each element of `selector` shows, in the order in which it is drawn from the left. */
const fromTheLeft = (page, selector) =>
  page.locator(selector).evaluateAll((elements) =>
    elements.map((element) => {
      const drawn = [];
      const nodes = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
      while (nodes.nextNode()) {
        for (const { 0: sign, index } of nodes.currentNode.data.matchAll(/[^\s\p{Cf}]/gu)) {
          const range = new Range();
          range.setStart(nodes.currentNode, index);
          range.setEnd(nodes.currentNode, index + sign.length);
          const { x, y, height } = range.getBoundingClientRect();
          drawn.push({ sign, x, y, height });
        }
      }
      drawn.sort((a, b) => (Math.abs(a.y - b.y) > a.height / 2 ? a.y - b.y : a.x - b.x));
      return drawn.map(({ sign }) => sign).join("");
    }),
  );

async function stepBackTo(page, reason) {
  await page.keyboard.press("End");
  while (!(await page.textContent("#reason")).startsWith(reason)) {
    assert.notEqual(await page.inputValue("#slider"), "0", `no step says ${reason}`);
    await page.keyboard.press("ArrowLeft");
  }
}

test("Chinese stands over its bytes, and its matches are text", () =>
  withPage(
    ["ac", ...patterns("中国", "国人"), "--text", "我是中国人民"],
    { viewport: PHONE },
    async (page) => {
      await stepBackTo(page, "MATCH at 9");
      assert.deepEqual(await page.locator("#matches li").allTextContents(), [
        "中国 at 6",
        "国人 at 9",
      ]);
      assert.deepEqual(await charactersOverBytes(page), [
        "我 e6 88 91",
        "是 e6 98 af",
        "中 e4 b8 ad",
        "国 e5 9b bd",
        "人 e4 ba ba",
        "民 e6 b0 91",
      ]);
      const lit = '#picture [data-light="current"] > circle, .character.looked-at';
      assert.deepEqual(await outOfSight(page, lit), []);
    },
  ));

test("so does an accented letter", () =>
  withPage(["bm", "-e", "fé", "--text", "café"], {}, async (page) => {
    await page.keyboard.press("End");
    assert.equal(await page.textContent("#matches"), "fé at 2");
    assert.deepEqual(await charactersOverBytes(page), ["c c", "a a", "f f", "é c3 a9"]);
  }));

test("Hebrew reads from the right everywhere, and moves nothing around it", () => {
  const [long, short] = ["שלום", "לום"];
  const [drawnLong, drawnShort] = [long, short].map((word) => [...word].reverse().join(""));
  const args = ["ac", ...patterns(long, short), "--text", `${long} עולם`];
  return withPage(args, { viewport: LAPTOP }, async (page) => {
    await stepBackTo(page, "MATCH at 2");
    const drawn = (selector) => fromTheLeft(page, selector);
    const outputs = `{${drawnLong},${drawnShort}}`;
    assert.deepEqual(await drawn("#patterns li"), [drawnLong, drawnShort]);
    assert.deepEqual(await drawn("#matches li"), [`${drawnLong}at0`, `${drawnShort}at2`]);
    assert.deepEqual(await drawn("#reason"), [`MATCHat2:${drawnShort}`]);
    assert.deepEqual(await drawn('[data-part="outputs-8"]'), [outputs, outputs]);
    assert.ok((await drawn("#sentence"))[0].includes(drawnShort));
    assert.ok((await drawn("#trace [aria-current]"))[0].startsWith(`Pattern:${drawnShort},start`));
  });
});
