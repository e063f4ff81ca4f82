// The view of one step. It depends on that step's number alone, never on the way there.

/** @import { Lesson, Step } from "./lesson.d.ts" */
import { byId, followLights, keepInView, make, setAttribute, setVariables } from "./dom.js";
import { followPicture, setUpPicture } from "./picture.js";
import { entriesOf, queueAfter, showQueues } from "./queue.js";
import { Strip, showAttempts } from "./strip.js";
import { layOutTables } from "./tables.js";

/** How many of the wordiest steps are tried for the height of the narration. */
const STEPS_TO_MEASURE = 8;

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

/** @param {Step} step */
function narrate({ reason, sentence, aside }) {
  byId("reason").textContent = reason;
  byId("sentence").textContent = sentence;
  byId("aside").textContent = aside ? `Here ${aside}.` : "";
}

/** A list whose items each appear at a step, and stay. */
class GrowingList {
  /**
   * @param {string} id
   * @param {HTMLElement[][]} itemsOfSteps
   */
  constructor(id, itemsOfSteps) {
    this.list = byId(id);
    this.items = itemsOfSteps.flatMap((items, step) => items.map((item) => ({ item, step })));
    for (const { item } of this.items) this.list.append(item);
  }

  /** @param {number} index */
  show(index) {
    for (const { item, step } of this.items) {
      item.toggleAttribute("data-absent", step > index);
      setAttribute(item, "aria-current", step === index && "step");
    }
    const latest = this.items.findLast(({ step }) => step <= index) ?? this.items[0];
    keepInView(this.list, latest?.item, { margin: 0 });
  }
}

export class View {
  /** @param {Lesson} lesson */
  constructor(lesson) {
    this.lesson = lesson;
    this.steps = lesson.chapters.flatMap((chapter) => chapter.steps);
    this.added = firstSteps(this.steps, "adds");
    this.removed = firstSteps(this.steps, "removes");
    this.strip = new Strip(lesson, this.steps);
    this.trace = new GrowingList(
      "trace",
      this.steps.map(({ trace }) => trace.map((text) => make("li", "", text))),
    );
    this.matches = new GrowingList(
      "matches",
      this.steps.map(({ found }) =>
        found ? [make("li", "", make("code", "", found.text), ` at ${found.span[0]}`)] : [],
      ),
    );
    // A table with no rows has only an excuse to show, which the naive matcher does not need.
    this.tables = lesson.tables.filter((it) => it.rows.length > 0 || lesson.kind === "regex");

    document.title = `${lesson.title}: ${lesson.patterns.join(" ")}`;
    document.body.dataset.kind = lesson.kind;
    byId("title").textContent = lesson.title;
    byId("patterns").append(...lesson.patterns.map((pattern) => make("li", "", pattern)));
    byId("tables").hidden = this.tables.length === 0;
    byId("course").hidden = this.trace.items.length === 0;
    byId("queues").hidden = lesson.kind !== "regex";
    byId("history").hidden = lesson.kind !== "attempts";
    byId("automaton").hidden = lesson.kind === "attempts";
    setUpPicture(lesson.pictureNote);
  }

  /** Fits to the window what the style sheet cannot. A step must be shown afterwards. */
  layOut() {
    layOutTables(this.tables);
    this.show(0);
    const narration = byId("narration");
    narration.style.minHeight = "";
    /** @type {(step: Step) => number} */
    const length = (step) => 1.5 * step.reason.length + step.sentence.length;
    const wordiest = this.steps.toSorted((a, b) => length(b) - length(a));
    const distinct = new Map(wordiest.map((step) => [length(step), step]));
    const heights = [...distinct.values()].slice(0, STEPS_TO_MEASURE).map((step) => {
      narrate(step);
      return narration.getBoundingClientRect().height;
    });
    narration.style.minHeight = `${Math.max(...heights)}px`;
    const above = narration.offsetTop + narration.offsetHeight;
    setVariables(document.body, { "above-picture": `${above}px` });
  }

  /** @param {number} index */
  show(index) {
    const { lesson, steps } = this;
    const step = steps[index];
    const soFar = steps.slice(0, index + 1);
    const matches = soFar.flatMap(({ found }) => (found ? [found.span] : []));
    const isSearch = step.text === null;
    const queue = lesson.kind === "regex" ? queueAfter(steps, index) : null;
    document.body.dataset.outcome = step.found ? "found" : "";
    document.body.dataset.phase = isSearch ? "search" : "construction";
    narrate(step);
    byId("comparisons").textContent = String(step.comparisons);
    byId("unit").textContent = step.comparisons === 1 ? lesson.unit : `${lesson.unit}s`;
    byId("match-count").textContent = String(matches.length);
    byId("match-unit").textContent = matches.length === 1 ? "match" : "matches";
    byId("noted").textContent = queue ? "in the queue" : isSearch ? "just left" : "being linked";
    const waiting = isSearch ? [] : entriesOf(step);
    byId("waiting").replaceChildren(...waiting.map((state) => make("li", "", state)));
    if (queue) showQueues(entriesOf(step), queue);
    this.showParts(index, queue ?? []);

    this.strip.show(step, matches);
    if (lesson.kind === "attempts") showAttempts(lesson, soFar);
    this.matches.show(index);
    this.trace.show(index);
    followPicture();
    for (const pane of byId("tables").children) followLights(pane, ["noted", "current", "used"]);
  }

  /**
   * Lights the picture and the tables, and leaves out what the construction has yet to make.
   * @param {number} index
   * @param {string[]} queue
   */
  showParts(index, queue) {
    const { lights } = this.steps[index];
    const queued = new Set(queue.map((state) => `state-${state}`));
    for (const element of document.querySelectorAll("[data-part]")) {
      const part = element.getAttribute("data-part") ?? "";
      const isToCome = index < (this.added.get(part) ?? 0);
      const isGone = index >= (this.removed.get(part) ?? Number.POSITIVE_INFINITY);
      setAttribute(element, "data-absent", (isToCome && "to-come") || (isGone && "gone"));
      setAttribute(element, "data-light", lights[part] ?? (queued.has(part) && "noted"));
    }
  }
}
