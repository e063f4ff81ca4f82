// Small helpers for the document. Strings only ever become text nodes, never markup.

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * Sets an attribute, or removes it if there is no value.
 * @param {Element} element
 * @param {string} name
 * @param {string | false | undefined} value
 */
export function setAttribute(element, name, value) {
  if (value) element.setAttribute(name, value);
  else element.removeAttribute(name);
}

/**
 * Sets variables of the style sheet.
 * @param {HTMLElement} element
 * @param {Record<string, number | string>} variables
 */
export function setVariables(element, variables) {
  for (const [name, value] of Object.entries(variables)) {
    element.style.setProperty(`--${name}`, String(value));
  }
}

export const mayAnimate = () => !matchMedia("(prefers-reduced-motion)").matches;

/**
 * Scrolls `pane`, and not the page, so far that `target` is well inside it.
 * @param {Element} pane
 * @param {Element | null | undefined} target
 * @param {{ covered?: number, margin?: number }} options The width of what always lies over the
 *   pane's left side, and the share of the pane to keep between `target` and each edge.
 */
export function keepInView(pane, target, { covered = 0, margin = 0.2 } = {}) {
  if (!target) return;
  const outer = pane.getBoundingClientRect();
  const inner = target.getBoundingClientRect();
  /** @type {(before: number, after: number, size: number) => number} */
  const distance = (before, after, size) => {
    const room = Math.min(margin * size, (before + after) / 2);
    return Math.max(room - after, 0) - Math.max(room - before, 0);
  };
  pane.scrollBy(
    distance(inner.left - outer.left - covered, outer.right - inner.right, outer.width - covered),
    distance(inner.top - outer.top, outer.bottom - inner.bottom, outer.height),
  );
}

/**
 * Scrolls to what is lit, and in a table to its row. Where not all of it fits, the later of `lights` wins.
 * @param {Element} pane
 * @param {string[]} lights
 */
export function followLights(pane, lights) {
  for (const light of lights) {
    const lit = pane.querySelector(`[data-light="${light}"]`);
    keepInView(pane, lit?.closest("tr"));
    keepInView(pane, lit);
  }
}
