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
 * Scrolls `pane`, and not the page, so far that `target` is well inside it.
 * @param {Element} pane
 * @param {Element | null | undefined} target
 * @param {number} covered The width of what always lies over the pane's left side.
 */
export function keepInView(pane, target, covered = 0) {
  if (!target) return;
  const outer = pane.getBoundingClientRect();
  const inner = target.getBoundingClientRect();
  /** @type {(before: number, after: number, margin: number) => number} */
  const distance = (before, after, margin) => {
    const room = Math.min(margin, (before + after) / 2);
    return Math.max(room - after, 0) - Math.max(room - before, 0);
  };
  pane.scrollBy(
    distance(inner.left - outer.left - covered, outer.right - inner.right, outer.width / 8),
    distance(inner.top - outer.top, outer.bottom - inner.bottom, outer.height / 5),
  );
}
