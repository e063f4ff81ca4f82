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
    const panes = [document.documentElement, document.querySelector("main")];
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
      queue: texts(".queue.before .entry"),
      queueAfter: texts(".queue.after .entry"),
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
      currentInTables: texts('#tables [data-light="current"]'),
      overflows: panes.some((it) => it.scrollWidth > it.clientWidth),
      scrolls: panes.some((it) => it.scrollHeight > it.clientHeight),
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

/** The text of each element of `selector` that is not wholly in view, or lies under another. */
export const outOfSight = (page, selector) =>
  page.evaluate((selector) => {
    const elements = [...document.querySelectorAll(selector)];
    if (elements.length === 0) throw new Error(`there is no ${selector}`);
    const isInSight = (element) => {
      const { left, right, top, bottom } = element.getBoundingClientRect();
      const [x, y] = [(left + right) / 2, (top + bottom) / 2];
      // The picture's own lines may cross a state.
      const owner = element.closest("svg") ?? element;
      const points = [
        [left + 2, y],
        [right - 2, y],
        [x, top + 2],
        [x, bottom - 2],
      ];
      return points.every((point) => owner.contains(document.elementFromPoint(...point)));
    };
    return elements.filter((it) => !isInSight(it)).map((it) => it.textContent.trim());
  }, selector);
