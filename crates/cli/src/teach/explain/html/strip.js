// The text in cells, and under it the pattern.

/** @import { Lesson, Span, Spelling, Step } from "./lesson.d.ts" */
import { byId, keepInView, make, mayAnimate, setVariables } from "./dom.js";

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
  setVariables(run, { shift });
  return make("div", `line ${className}`, make("span", "label", label), run);
}

/**
 * An escape is set small, and `\xe4` as `e4`, so that it widens no column.
 * @param {string[]} glyphs
 */
const plainCells = (glyphs) =>
  glyphs.map((it) =>
    make("span", "cell", it.startsWith("\\") ? make("small", "", it.replace("\\x", "")) : it),
  );

/** @type {(string: Spelling) => boolean} */
const hasLongCharacter = ({ characters }) => characters.some(([, bytes]) => bytes > 1);

/**
 * Each character of `string`, as wide as its bytes.
 * @param {string} className
 * @param {Spelling} string
 * @param {number} shift
 * @param {Span} lookedAt
 */
function characterLine(className, string, shift, [first, end]) {
  let at = shift;
  const cells = string.characters.map(([glyph, bytes]) => {
    const cell = make("span", "character", glyph);
    setVariables(cell, { bytes });
    cell.classList.toggle("looked-at", at < end && first < at + bytes);
    at += bytes;
    return cell;
  });
  return line(`characters ${className}`, "", shift, cells);
}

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
  const { glyphs } = lesson.strings[step.pattern];
  return line("pattern", label, step.shift, judgedCells(step, glyphs, step.shift));
}

/** @type {(step: Step) => HTMLElement} */
function signLine(step) {
  const [start, end] = step.lookedAt;
  const sign = (/** @type {number} */ at) => {
    if (at === step.mismatch) return "≠";
    return holds(step.equal, at) ? "=" : "";
  };
  const glyphs = Array.from({ length: end - start }, (_, index) => sign(start + index));
  return line("signs", "", start, judgedCells(step, glyphs, start));
}

/** @type {(offer: Step["offers"][number]) => string} */
const offerLabel = ({ rule, distance, isTaken }) =>
  `${isTaken ? "✓ " : ""}${rule} = ${String(distance).replace("-", "−")}`;

/** @type {(pane: HTMLElement, target: Element | null) => void} */
function follow(pane, target) {
  keepInView(pane, target, { covered: pane.querySelector(".label")?.clientWidth });
}

export class Strip {
  /**
   * Makes room for the largest of all steps, so that nothing moves from one to the next.
   * @param {Lesson} lesson
   * @param {Step[]} steps
   */
  constructor(lesson, steps) {
    /** @type {<T>(all: T[], size: (one: T) => number, least: number) => number} */
    const most = (all, size, least) => all.reduce((max, it) => Math.max(max, size(it)), least);
    const { strings } = lesson;
    const escapes = strings[0].glyphs.filter((it) => it.startsWith("\\u"));
    const offers = steps.flatMap((step) => step.offers);
    this.lesson = lesson;
    this.offers = most(steps, (step) => step.offers.length, 0);
    this.showsCharacters = strings.some(hasLongCharacter);
    // Aho-Corasick starts with no pattern, and what it shows later repeats the text above.
    this.spellsPattern = hasLongCharacter(strings[steps[0].pattern]);
    setVariables(document.body, {
      columns: most(strings, (it) => it.glyphs.length, 0) + 1,
      "glyph-length": most(escapes, (it) => 0.7 * it.length, 1),
      "label-length": most(offers, (it) => offerLabel(it).length, "state 100".length),
    });
  }

  /**
   * @param {Step} step
   * @param {Span[]} matches
   */
  show(step, matches) {
    const isRegex = this.lesson.kind === "regex";
    const string = this.lesson.strings[step.text ?? 0];
    const { glyphs } = string;
    const cells = judgedCells(step, isRegex ? [...glyphs, "end"] : glyphs, 0);
    cells[glyphs.length]?.classList.add("end");
    const isMatched = new Uint8Array(cells.length);
    for (const [start, end] of matches) isMatched.fill(1, start, end);
    for (const [at, cell] of cells.entries()) cell.classList.toggle("matched", isMatched[at] === 1);

    const name = step.text === null ? "text" : "string";
    const strip = byId("strip");
    const before = strip.querySelector(".pattern .run")?.getBoundingClientRect();
    strip.replaceChildren(
      line("ruler", "", 0, plainCells(glyphs.map((_, at) => String(at)))),
      ...(this.showsCharacters ? [characterLine("above", string, 0, step.lookedAt)] : []),
      line("text", name, 0, cells),
      ...(isRegex ? [] : this.alignment(step)),
    );
    const pattern = strip.querySelector(".pattern .run");
    // Where not all of them fit, the later wins.
    follow(strip, strip.querySelector(".taken .run"));
    follow(strip, pattern);
    follow(strip, strip.querySelector(".character.looked-at"));
    follow(strip, cells[step.mismatch ?? Math.max(step.lookedAt[1] - 1, 0)]);
    slide(pattern, before);
  }

  /**
   * The pattern, and where each rule would put it next.
   * @param {Step} step
   */
  alignment(step) {
    const pattern = this.lesson.strings[step.pattern];
    const offers = Array.from({ length: this.offers }, (_, index) => {
      const offer = step.offers[index];
      if (!offer) return line("offer", "", 0, []);
      const cells = plainCells(offer.distance > 0 ? pattern.glyphs : []);
      const className = offer.isTaken ? "offer taken" : "offer";
      return line(className, offerLabel(offer), step.shift + offer.distance, cells);
    });
    return [
      signLine(step),
      patternLine(this.lesson, step),
      ...(this.spellsPattern ? [characterLine("below", pattern, step.shift, step.lookedAt)] : []),
      ...offers,
    ];
  }
}

/** @type {(run: Element | null, before: DOMRect | undefined) => void} */
function slide(run, before) {
  if (!run || !before || !mayAnimate()) return;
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
  const [text] = lesson.strings;
  const heading = make("div", "heading", line("text", "text", 0, plainCells(text.glyphs)));
  if (hasLongCharacter(text)) heading.prepend(characterLine("above", text, 0, [0, 0]));
  pane.replaceChildren(heading, ...lines);
  follow(pane, pane.querySelector(".pattern:last-child .run"));
  follow(pane, lines.at(-1)?.querySelector(".looked-at") ?? heading.querySelector(".cell"));
}
