// The view of one step. It depends on that step's number alone, never on the way there.

/** @import { Lesson, Step, Table } from "./lesson.d.ts" */
import { byId, keepInView, make, setAttribute } from "./dom.js";
import { measureStrip, showAttempts, showStrip } from "./strip.js";

/** @param {Table} table */
function makeTable({ heading, key, rows }) {
  const lines = rows.map((cells, row) => {
    const made = cells.map((pieces, column) => {
      const spans = pieces.map(({ text, part }) => {
        const span = make("span", "", text);
        setAttribute(span, "data-part", part);
        return span;
      });
      return make(row === 0 || column === 0 ? "th" : "td", "", ...spans);
    });
    return make("tr", "", ...made);
  });
  const table = make("div", "scroller", make("table", "", ...lines));
  return make("div", "table", make("h2", "", heading), table, make("p", "key", key));
}

/**
 * For each part, the first of `steps` that lists it.
 * @param {Step[]} steps
 * @param {"adds" | "removes"} list
 */
function firstSteps(steps, list) {
  const pairs = steps.flatMap((step, index) =>
    step[list].map((part) => /** @type {const} */ ([part, index])),
  );
  return new Map(pairs.reverse());
}

/**
 * Scrolls to what is lit. Where not all of it fits, the later of `lights` wins.
 * @param {Element} pane
 * @param {string[]} lights
 */
function followLights(pane, lights) {
  const headings = pane.querySelector("th")?.clientWidth;
  for (const light of lights) {
    keepInView(pane, pane.querySelector(`[data-light="${light}"]`), headings);
  }
}

export class View {
  /** @param {Lesson} lesson */
  constructor(lesson) {
    this.lesson = lesson;
    this.steps = lesson.chapters.flatMap((chapter) => chapter.steps);
    this.added = firstSteps(this.steps, "adds");
    this.removed = firstSteps(this.steps, "removes");
    this.trace = this.steps.flatMap((step, index) =>
      step.trace.map((text) => ({ index, item: make("li", "", text) })),
    );

    document.title = `${lesson.title}: ${lesson.patterns.join(" ")}`;
    document.body.dataset.kind = lesson.kind;
    byId("title").textContent = lesson.title;
    byId("patterns").append(...lesson.patterns.map((pattern) => make("li", "", pattern)));
    // A table with no rows has only an excuse to show, which the naive matcher does not need.
    const tables = lesson.tables.filter((it) => it.rows.length > 0 || lesson.kind === "regex");
    byId("tables").append(...tables.map(makeTable));
    byId("tables").hidden = tables.length === 0;
    byId("tables").style.setProperty("--rows", String(tables.flatMap((it) => it.rows).length));
    byId("trace").append(...this.trace.map(({ item }) => item));
    byId("course").hidden = byId("printed").hidden = this.trace.length === 0;
    byId("history").hidden = lesson.kind !== "attempts";
    byId("automaton").hidden = lesson.kind === "attempts";
    this.fitPicture();
    measureStrip(lesson, this.steps);
  }

  fitPicture() {
    const picture = byId("picture");
    const svg = picture.querySelector("svg");
    if (!svg) {
      picture.append(make("p", "key", "This automaton is too tangled to draw."));
      byId("legend").hidden = true;
      return;
    }
    const { width, height } = svg.viewBox.baseVal;
    picture.style.setProperty("--width", String(width));
    picture.style.setProperty("--height", String(height));
    byId("failure-key").hidden = !svg.querySelector('[data-part^="failure"]');
    byId("omitted-key").hidden = !svg.querySelector(".omitted");
  }

  /** @param {number} index */
  show(index) {
    const step = this.steps[index];
    const soFar = this.steps.slice(0, index + 1);
    const matches = soFar.flatMap(({ found }) => (found ? [found] : []));
    document.body.dataset.outcome = step.found ? "found" : "";
    document.body.dataset.phase = step.text ? "construction" : "search";
    byId("reason").textContent = step.reason;
    byId("sentence").textContent = step.sentence;
    byId("aside").textContent = step.aside ? `Here ${step.aside}.` : "";
    showStrip(this.lesson, step, matches);
    if (this.lesson.kind === "attempts") showAttempts(this.lesson, soFar);
    this.showTally(step, matches);
    const waiting = step.text ? step.queue : [];
    byId("waiting").replaceChildren(...waiting.map((state) => make("li", "", state)));
    this.showParts(index);
    this.showTrace(index);
  }

  /**
   * @param {Step} step
   * @param {[number, number][]} matches
   */
  showTally({ comparisons }, matches) {
    const { text, unit } = this.lesson;
    byId("comparisons").textContent = String(comparisons);
    byId("unit").textContent = comparisons === 1 ? unit : `${unit}s`;
    byId("match-count").textContent = String(matches.length);
    byId("match-unit").textContent = matches.length === 1 ? "match" : "matches";
    const items = matches.map(([start, end]) =>
      make("li", "", make("code", "", text.slice(start, end).join("")), ` at ${start}`),
    );
    byId("matches").replaceChildren(...items);
    keepInView(byId("matches"), items.at(-1));
  }

  /**
   * Lights the picture and the tables, and leaves out what the construction has yet to make.
   * @param {number} index
   */
  showParts(index) {
    const step = this.steps[index];
    for (const element of document.querySelectorAll("[data-part]")) {
      const part = element.getAttribute("data-part") ?? "";
      const isToCome = index < (this.added.get(part) ?? 0);
      const isGone = index >= (this.removed.get(part) ?? Number.POSITIVE_INFINITY);
      setAttribute(element, "data-absent", (isToCome && "to-come") || (isGone && "gone"));
      setAttribute(element, "data-light", step.lights[part]);
    }
    const otherwise = step.text ? "being linked" : "just left";
    byId("noted").textContent = this.lesson.kind === "regex" ? "in the queue" : otherwise;
    followLights(byId("picture"), ["noted", "used", "current"]);
    for (const pane of document.querySelectorAll(".scroller, #tables")) {
      followLights(pane, ["noted", "current", "used"]);
    }
  }

  /** @param {number} index */
  showTrace(index) {
    for (const line of this.trace) {
      line.item.hidden = line.index > index;
      setAttribute(line.item, "aria-current", line.index === index && "step");
    }
    byId("printed").textContent = this.steps[index].trace.join("\n");
    keepInView(byId("trace"), this.trace.findLast((line) => line.index <= index)?.item);
  }
}
