// A regular expression's queue, before a step and after it.

/** @import { Step } from "./lesson.d.ts" */
import { byId, make } from "./dom.js";

/** @type {(step: Step | undefined) => string[]} */
export const entriesOf = (step) => step?.queue.match(/\S+/g) ?? [];

/**
 * The queue that the step `index` leaves. The last step takes its front and adds nothing.
 * @param {Step[]} steps
 * @param {number} index
 */
export function queueAfter(steps, index) {
  const next = entriesOf(steps[index + 1]);
  return next.length > 0 ? next : entriesOf(steps[index]).slice(1);
}

/**
 * @param {string[]} before
 * @param {string[]} after
 */
export function showQueues(before, after) {
  /** @type {(entry: string) => HTMLElement} */
  const makeEntry = (entry) => make("span", entry === "+" ? "entry marker" : "entry", entry);
  const [old, fresh] = [before.map(makeEntry), after.map(makeEntry)];
  old[0]?.classList.add("taken");
  // What stayed is in one piece, so what entered is either all before it or all after it.
  const stayed = before.slice(1);
  const entered =
    after[0] === stayed[0]
      ? fresh.slice(stayed.length)
      : fresh.slice(0, after.length - stayed.length);
  for (const entry of entered) entry.classList.add("entered");
  byId("queues").replaceChildren(
    make("div", "queue before", make("span", "label", "before"), ...old),
    make("div", "queue after", make("span", "label", "queue"), ...fresh),
  );
}
