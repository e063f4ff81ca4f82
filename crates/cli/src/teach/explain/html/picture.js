// The automaton's picture, which zooms, pans and follows the lit state.

import { byId, followLights, make, mayAnimate, setVariables } from "./dom.js";

const LARGEST_SCALE = 3;

const picture = byId("picture");
const drawing = picture.querySelector("svg");

/** @param {string} note Which edges the picture leaves out. */
export function setUpPicture(note) {
  if (!drawing) {
    picture.append(make("p", "key", "This automaton is too large to draw."));
    byId("picture-bar").hidden = true;
    return;
  }
  const { width, height } = drawing.viewBox.baseVal;
  setVariables(picture, { width, height });
  byId("failure-key").hidden = !drawing.querySelector('[data-part^="failure"]');
  byId("picture-note").textContent = note;

  // A finger scrolls the picture without help.
  picture.addEventListener("pointermove", ({ pointerType, buttons, movementX, movementY }) => {
    if (pointerType === "mouse" && buttons === 1) picture.scrollBy(-movementX, -movementY);
  });
  // A pinch on a touchpad comes as the wheel with Ctrl.
  picture.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    zoom(2 ** Math.max(-0.5, Math.min(-event.deltaY / 100, 0.5)), event);
  });
}

/**
 * Zooms no further out than to the whole picture.
 * @param {number} factor
 * @param {{ clientX: number, clientY: number }} [fixed] The point that stays; else the middle.
 */
export function zoom(factor, fixed) {
  if (!drawing) return;
  const { width, height } = drawing.viewBox.baseVal;
  const [pane, before] = [picture.getBoundingClientRect(), drawing.getBoundingClientRect()];
  const whole = Math.min(pane.width, (pane.height * width) / height) - 2;
  const zoomed = Math.max(
    Math.min(before.width * factor, width * LARGEST_SCALE),
    Math.min(before.width, whole),
  );
  setVariables(picture, { zoomed: `${zoomed}px` });

  const x = fixed?.clientX ?? pane.x + pane.width / 2;
  const y = fixed?.clientY ?? pane.y + pane.height / 2;
  const [after, growth] = [drawing.getBoundingClientRect(), zoomed / before.width];
  picture.scrollBy(after.x + (x - before.x) * growth - x, after.y + (y - before.y) * growth - y);
}

/** Glides to what is lit, so that the eye can keep its place. */
export function followPicture() {
  const from = { left: picture.scrollLeft, top: picture.scrollTop };
  followLights(picture, ["used", "noted", "current"]);
  if (!mayAnimate()) return;
  const to = { left: picture.scrollLeft, top: picture.scrollTop };
  picture.scrollTo(from);
  picture.scrollTo({ ...to, behavior: "smooth" });
}
