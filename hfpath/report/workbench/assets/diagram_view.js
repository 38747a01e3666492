// Panning and zooming of the diagram. It scrolls, so bars, wheel and arrow keys work as usual.

import { byId, make } from "./dom.js";

const LABEL = 13; // px, at a scale of 1
const LEGIBLE = 11.05 / LABEL, USUAL = 1.1, SMALLEST = 0.1, LARGEST = 3, STEP = 1.25;
const NAMES_FIT = 0.4; // below this scale the names of places would run into each other
const LEAST_DRAG = 4; // px

const holder = byId("diagram");
const panels = () => [...holder.children];
let scale = 1, wanted = null; // null: as wide as the room, but legible

function fitting(height = Infinity) {
  const boxes = panels().map((panel) => panel.viewBox.baseVal), room = holder.offsetWidth - 24;
  const tall = boxes.reduce((sum, box) => sum + box.height, 0);
  return Math.min(USUAL, room / Math.max(...boxes.map((box) => box.width)), height / tall);
}

// Labels that would be too small to read are left out, and the names of places keep their size.
export function rescale() {
  scale = wanted ?? Math.max(LEGIBLE, fitting());
  for (const panel of panels()) panel.style.width = `${panel.viewBox.baseVal.width * scale}px`;
  holder.dataset.labels = scale >= LEGIBLE ? "all" : scale >= NAMES_FIT ? "places" : "none";
  holder.style.setProperty("--legible", `${(LABEL * LEGIBLE) / scale}px`);
}

// The point under the pointer, or else the middle, stays where it is.
function zoom(next, { clientX, clientY } = {}) {
  const box = holder.getBoundingClientRect(), before = scale;
  const x = clientX ? clientX - box.left : holder.clientWidth / 2, y = clientY ? clientY - box.top : holder.clientHeight / 2;
  const [left, top] = [holder.scrollLeft + x, holder.scrollTop + y];
  wanted = next && Math.min(Math.max(next, SMALLEST), LARGEST);
  rescale();
  holder.scrollTo((left * scale) / before - x, (top * scale) / before - y);
}

// A step out stops once at the smallest scale that shows all labels.
const zoomOut = () => zoom(scale > LEGIBLE ? Math.max(scale / STEP, LEGIBLE) : scale / STEP);
const zoomIn = () => zoom(scale < LEGIBLE ? Math.min(scale * STEP, LEGIBLE) : scale * STEP);
const whole = () => zoom(fitting(parseFloat(getComputedStyle(holder).maxHeight) - 16 - 10 * panels().length));

function usual() {
  zoom(null);
  const chosen = holder.querySelector(".chosen");
  if (chosen) reveal(chosen);
}

export function reveal(group) {
  const box = group.getBoundingClientRect(), { left, top } = holder.getBoundingClientRect();
  const shift = (start, size, room) => (start >= 0 && start + size <= room ? 0 : start + size / 2 - room / 2);
  holder.scrollBy(shift(box.left - left, box.width, holder.clientWidth), shift(box.top - top, box.height, holder.clientHeight));
}

let grip = null, dragged = false;
holder.addEventListener("pointerdown", (event) => {
  const onBar = event.target === holder && (event.offsetX >= holder.clientWidth || event.offsetY >= holder.clientHeight);
  dragged = false;
  if (event.pointerType === "mouse" && !event.button && !onBar) grip = [event.clientX, event.clientY, holder.scrollLeft, holder.scrollTop];
});
window.addEventListener("pointermove", (event) => {
  if (!grip) return;
  const [x, y, left, top] = grip;
  dragged ||= Math.hypot(event.clientX - x, event.clientY - y) > LEAST_DRAG;
  if (dragged) holder.scrollTo(left + x - event.clientX, top + y - event.clientY);
});
window.addEventListener("pointerup", () => (grip = null));
holder.addEventListener("click", (event) => dragged && event.stopPropagation(), { capture: true });
holder.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoom(scale * STEP ** Math.max(-1, Math.min(1, -event.deltaY / 60)), event);
}, { passive: false });
holder.addEventListener("keydown", (event) => {
  const act = { "+": zoomIn, "=": zoomIn, "-": zoomOut, 0: usual }[event.key];
  if (act && !event.ctrlKey && !event.metaKey) event.preventDefault(), act();
});
window.addEventListener("resize", rescale);
Object.assign(holder, { tabIndex: 0, role: "group", ariaLabel: "Diagram. Drag or use the arrow keys to pan, and + or - to zoom." });

const buttons = [
  ["zoom-out", "−", "Zoom out (-, or Ctrl and the wheel)", zoomOut],
  ["zoom-in", "+", "Zoom in (+, or Ctrl and the wheel)", zoomIn],
  ["zoom-whole", "Whole", "Show the whole path", whole],
  ["zoom-usual", "Chosen", "Show the chosen element, with all labels (0)", usual],
].map(([id, text, title, onclick]) => make("button", { id, title, ariaLabel: title, onclick }, text));
byId("diagram-tools").append(make("span", { id: "zoom", className: "chips" }, ...buttons));
