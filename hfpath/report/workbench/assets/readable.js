// Drawings shrink to their room, but never so far that their labels cannot be read.

import { byId, differs } from "./dom.js";

const LEAST_LABEL = 11.05; // px
const FORM_WIDTH = 320; // px, of a table or a form beside a drawing, with the gaps

// The least number of pixels for one unit of a drawing.
export function readableScale(svg) {
  const sizes = [...svg.querySelectorAll("text")].map((text) => parseFloat(getComputedStyle(text).fontSize));
  return LEAST_LABEL / Math.min(...sizes);
}

let widest = 0;
const measured = {};
const arrange = () => byId("workpiece").classList.toggle("stacked", widest + FORM_WIDTH > byId("workpiece").clientWidth);
addEventListener("resize", arrange);

// To be called once the inspector has drawn the page's chosen element.
export function keepReadable({ selected }) {
  if (!differs(measured, [selected.key, selected.drawings])) return;
  widest = 0;
  for (const svg of byId("drawings").children) {
    const scale = readableScale(svg), { width, height } = svg.viewBox.baseVal;
    Object.assign(svg.style, { minWidth: `${width * scale}px`, minHeight: `${height * scale}px` });
    widest = Math.max(widest, width * scale);
  }
  arrange();
}
