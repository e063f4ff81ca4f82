// The controls: buttons, slider, keyboard and clock.

/** @import { Lesson } from "./lesson.d.ts" */
import { byId, make, setAttribute } from "./dom.js";
import { zoom } from "./picture.js";
import { View } from "./view.js";

const MILLISECONDS_A_STEP = 1600;
const ZOOM_FACTOR = 1.5;

/** @type {Lesson} */
const lesson = JSON.parse(byId("lesson").textContent);
const view = new View(lesson);
const slider = /** @type {HTMLInputElement} */ (byId("slider"));
const speed = /** @type {HTMLSelectElement} */ (byId("speed"));
const lastStep = view.steps.length - 1;
const chapters = lesson.chapters.map(({ title, steps }) => {
  const start = view.steps.indexOf(steps[0]);
  const button = make("button", "", title);
  button.addEventListener("click", () => jump(start));
  return { button, start };
});

let current = 0;
/** @type {number | undefined} */
let timer;
/** @type {number | undefined} */
let addressTimer;

/** @param {number} step */
function show(step) {
  current = Math.max(0, Math.min(step, lastStep));
  view.show(current);
  slider.value = String(current);
  byId("place").textContent = `${current} / ${lastStep}`;
  const open = chapters.findLast(({ start }) => start <= current);
  for (const { button } of chapters) {
    setAttribute(button, "aria-current", button === open?.button && "step");
  }
  // Browsers limit how often the address may change, and a slider would pass that.
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => history.replaceState(null, "", `#${current}`), 400);
}

function followAddress() {
  jump(Number.parseInt(location.hash.slice(1), 10) || 0);
}

/** @param {boolean} isPlaying */
function setPlaying(isPlaying) {
  clearTimeout(timer);
  timer = isPlaying ? setTimeout(tick, MILLISECONDS_A_STEP / Number(speed.value)) : undefined;
  byId("play").ariaPressed = String(isPlaying);
}

function tick() {
  show(current + 1);
  setPlaying(current < lastStep);
}

function togglePlaying() {
  if (timer !== undefined) return setPlaying(false);
  if (current < lastStep) return tick();
  show(0);
  setPlaying(true);
}

/** @param {number} step */
function jump(step) {
  setPlaying(false);
  show(step);
}

/** @param {number} notches */
function changeSpeed(notches) {
  speed.selectedIndex = Math.max(0, Math.min(speed.selectedIndex + notches, speed.length - 1));
  setPlaying(timer !== undefined);
}

function toggleTheme() {
  const { style } = document.documentElement;
  const preferred = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  style.colorScheme = (style.colorScheme || preferred) === "dark" ? "light" : "dark";
}

function togglePicture() {
  if (byId("automaton").hidden) return;
  byId("enlarge").ariaPressed = String(byId("enlarge").ariaPressed !== "true");
  layOut();
}

function layOut() {
  view.layOut();
  show(current);
}

/** @param {number} factor */
function zoomAndFollow(factor) {
  zoom(factor);
  show(current);
}

/** Each button's action, and its keys. A presenter's remote sends Page Up and Page Down. */
const actions = [
  { id: "first", keys: ["Home"], act: () => jump(0) },
  { id: "back", keys: ["ArrowLeft", "PageUp"], act: () => jump(current - 1) },
  { id: "play", keys: [" "], act: togglePlaying },
  { id: "forward", keys: ["ArrowRight", "PageDown"], act: () => jump(current + 1) },
  { id: "last", keys: ["End"], act: () => jump(lastStep) },
  { id: "zoom-in", keys: ["i", "I"], act: () => zoomAndFollow(ZOOM_FACTOR) },
  { id: "zoom-out", keys: ["o", "O"], act: () => zoomAndFollow(1 / ZOOM_FACTOR) },
  { id: "enlarge", keys: ["p", "P"], act: togglePicture },
  { id: "theme", keys: [], act: toggleTheme },
  { keys: ["-"], act: () => changeSpeed(-1) },
  { keys: ["+", "="], act: () => changeSpeed(1) },
];
for (const { id, act } of actions) {
  if (id) byId(id).addEventListener("click", act);
}
document.addEventListener("keydown", (event) => {
  const action = actions.find(({ keys }) => keys.includes(event.key));
  if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
  // The space bar presses the control that has the focus.
  if (event.key === " " && document.activeElement?.matches("button, select")) return;
  event.preventDefault();
  action.act();
});
slider.addEventListener("input", () => jump(slider.valueAsNumber));
speed.addEventListener("change", () => changeSpeed(0));
window.addEventListener("resize", layOut);
window.addEventListener("hashchange", followAddress);

slider.max = String(lastStep);
if (chapters.length > 1) byId("chapters").append(...chapters.map(({ button }) => button));
view.layOut();
followAddress();
