// The text in cells, and under it the pattern or the queue.

/** @import { Lesson, Span, Step } from "./lesson.d.ts" */
import { byId, keepInView, make } from "./dom.js";

/** Hundreds would make each step slow. */
const MOST_ATTEMPTS = 30;

/** @type {(span: Span, at: number) => boolean} */
const holds = ([start, end], at) => start <= at && at < end;

/**
 * A line of the strip: a label, and cells from the column `shift` on.
 * @param {string} className
 * @param {string} label
 * @param {number} shift
 * @param {HTMLElement[]} cells
 */
function line(className, label, shift, cells) {
  const run = make("div", "run", ...cells);
  run.style.setProperty("--shift", String(shift));
  return make("div", `line ${className}`, make("span", "label", label), run);
}

/** @type {(glyphs: string[]) => HTMLElement[]} */
const plainCells = (glyphs) => glyphs.map((glyph) => make("span", "cell", glyph));

/**
 * Cells that show what `step` knows of them.
 * @param {Step} step
 * @param {string[]} glyphs
 * @param {number} shift
 */
function judgedCells(step, glyphs, shift) {
  return plainCells(glyphs).map((cell, index) => {
    const at = shift + index;
    cell.classList.toggle("looked-at", holds(step.lookedAt, at));
    cell.classList.toggle("equal", holds(step.equal, at) && at !== step.mismatch);
    cell.classList.toggle("unequal", at === step.mismatch);
    return cell;
  });
}

/** @type {(lesson: Lesson, step: Step) => HTMLElement} */
function patternLine(lesson, step) {
  const label = step.lead === null ? "" : `${lesson.lead} ${step.lead}`;
  return line("pattern", label, step.shift, judgedCells(step, step.pattern, step.shift));
}

/** @type {(lesson: Lesson, step: Step) => HTMLElement[]} */
function alignment(lesson, step) {
  const [start, end] = step.lookedAt;
  const sign = (/** @type {number} */ at) => {
    if (at === step.mismatch) return "≠";
    return holds(step.equal, at) ? "=" : "";
  };
  const glyphs = Array.from({ length: end - start }, (_, index) => sign(start + index));
  const signs = judgedCells(step, glyphs, start);
  const offers = step.offers.map(({ rule, distance, isTaken }) => {
    const label = `${isTaken ? "✓ " : ""}${rule} ${distance < 0 ? "−" : "+"}${Math.abs(distance)}`;
    const cells = plainCells(distance > 0 ? step.pattern : []);
    return line(isTaken ? "offer taken" : "offer", label, step.shift + distance, cells);
  });
  return [line("signs", "", start, signs), patternLine(lesson, step), ...offers];
}

/** @type {(step: Step) => HTMLElement[]} */
function queue(step) {
  const entries = step.queue.map((it) => make("span", it === "+" ? "entry marker" : "entry", it));
  return [line("queue", "queue", 0, entries)];
}

/** @type {(pane: HTMLElement, target: Element | null) => void} */
function follow(pane, target) {
  keepInView(pane, target, pane.querySelector(".label")?.clientWidth);
}

/**
 * Makes room for the longest of all steps, so that nothing moves from one to the next.
 * @param {Lesson} lesson
 * @param {Step[]} steps
 */
export function measureStrip(lesson, steps) {
  /** @type {(size: (step: Step) => number) => number} */
  const most = (size) => Math.max(...steps.map(size));
  const glyphs = [...lesson.text, ...steps.flatMap((step) => step.pattern)];
  const widest = glyphs.reduce((width, glyph) => Math.max(width, glyph.length), 1);
  const { style } = document.body;
  const columns = most((it) => Math.max((it.text ?? lesson.text).length, it.pattern.length));
  style.setProperty("--columns", String(columns + 1));
  style.setProperty("--glyph", String(widest));
  style.setProperty("--offers", String(most((step) => step.offers.length)));
}

/**
 * @param {Lesson} lesson
 * @param {Step} step
 * @param {Span[]} matches
 */
export function showStrip(lesson, step, matches) {
  const isRegex = lesson.kind === "regex";
  const glyphs = step.text ?? lesson.text;
  const cells = judgedCells(step, isRegex ? [...glyphs, "end"] : glyphs, 0);
  cells.forEach((cell, at) => {
    cell.classList.toggle("end", at === glyphs.length);
    if (matches.some((match) => holds(match, at))) cell.classList.add("matched");
  });
  const strip = byId("strip");
  const before = strip.querySelector(".pattern .run")?.getBoundingClientRect();
  strip.replaceChildren(
    line("ruler", "", 0, plainCells(glyphs.map((_, at) => String(at)))),
    line("text", step.text ? "string" : "text", 0, cells),
    ...(isRegex ? queue(step) : alignment(lesson, step)),
  );
  const pattern = strip.querySelector(".pattern .run");
  // Where not all of them fit, the later wins.
  follow(strip, strip.querySelector(".taken .run"));
  follow(strip, pattern);
  follow(strip, cells[step.mismatch ?? Math.max(step.lookedAt[1] - 1, 0)]);
  slide(pattern, before);
}

/** @type {(run: Element | null, before: DOMRect | undefined) => void} */
function slide(run, before) {
  if (!run || !before || matchMedia("(prefers-reduced-motion)").matches) return;
  const distance = before.left - run.getBoundingClientRect().left;
  run.animate({ translate: [`${distance}px`, "0"] }, { duration: 160, easing: "ease-out" });
}

/**
 * The figure of the textbooks: each attempt under the last.
 * @param {Lesson} lesson
 * @param {Step[]} steps Those so far.
 */
export function showAttempts(lesson, steps) {
  const pane = byId("attempts");
  const attempts = steps.filter((step) => step.lead !== null).slice(-MOST_ATTEMPTS);
  const lines = attempts.map((step) => {
    const made = patternLine(lesson, step);
    made.classList.toggle("found", step.found !== null);
    return made;
  });
  pane.replaceChildren(line("text", "text", 0, plainCells(lesson.text)), ...lines);
  follow(pane, pane.querySelector(".pattern:last-child .run"));
  follow(pane, pane.querySelector(".line:last-child :is(.looked-at, .text .cell)"));
}
