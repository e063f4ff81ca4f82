// What a reader sees at each step.

/** Presses `button` until the step no longer changes, and returns every view on the way. */
export const walk = (page, button) => page.evaluate(walkInPage, button);

function walkInPage(button) {
  // Chromium calls an SVG group visible whatever its `display`.
  const isShown = (it) =>
    it.checkVisibility({ visibilityProperty: true }) && getComputedStyle(it).display !== "none";
  const all = (selector, root = document) => [...root.querySelectorAll(selector)].filter(isShown);
  const texts = (selector, root) => all(selector, root).map((it) => it.textContent);
  const parts = (selector) => [...new Set(all(selector).map((it) => it.dataset.part))].sort();
  const text = (selector) => document.querySelector(selector)?.textContent;
  const box = (element) => element.getBoundingClientRect();

  function look() {
    const cells = all("#strip .text .cell");
    const lookedAt = cells.flatMap((cell, at) => (cell.matches(".looked-at") ? [at] : []));
    // By where it is drawn, so that a fault in the style sheet shows too.
    const offset = (cell) => cells.findIndex((it) => Math.abs(box(it).x - box(cell).x) < 2);
    const root = document.documentElement;
    const narration = document.querySelector("#narration");
    return {
      chapter: text("#chapters [aria-current]") ?? "Search",
      place: text("#place"),
      reason: text("#reason"),
      sentence: text("#sentence"),
      aside: text("#aside"),
      text: cells.map((cell) => cell.textContent),
      lead: Number(text("#strip .pattern .label")?.split(" ")[1]),
      under: all("#strip .pattern .cell").map((cell) => `${cell.textContent} at ${offset(cell)}`),
      lookedAt: [lookedAt[0], lookedAt.at(-1) + 1],
      queue: texts("#strip .entry"),
      waiting: texts("#waiting li"),
      matches: texts("#matches li"),
      tally: `${text("#comparisons")} ${text("#unit")}`,
      trace: texts("#trace li"),
      newTrace: texts("#trace [aria-current]"),
      rows: all("tr").map((row) => texts("span", row).join("").replaceAll(" ", "")),
      drawn: parts("#picture [data-part]"),
      current: parts('#picture [data-light="current"]'),
      used: parts('#picture [data-light="used"]'),
      usedInTables: texts('#tables [data-light="used"]'),
      overflows: root.scrollWidth > root.clientWidth,
      scrolls: root.scrollHeight > root.clientHeight,
      isCut: narration.scrollHeight > narration.clientHeight,
      markup: document.querySelector("main").innerHTML,
    };
  }

  const views = [look()];
  for (;;) {
    document.getElementById(button).click();
    if (text("#place") === views.at(-1).place) return views;
    views.push(look());
  }
}
