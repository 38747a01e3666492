// The server draws the charts. Here they get a cursor, markers, limits, and a band to zoom to.

import { notice, settings, update } from "./bench.js";
import { assign, byId, bytesOf, differs, make, shape } from "./dom.js";
import { chartMenu, menu, tableMenu } from "./exports.js";

const LEAST_DRAG = 0.01; // of the axis
const MOST_MARKERS = 8, MOST_LIMITS = 4;
let cursor = null; // kHz
const figures = new Map();

function nearest(x, wanted) {
  let low = 0, high = x.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (x[middle] > wanted) high = middle;
    else low = middle;
  }
  return wanted - x[low] <= x[high] - wanted ? low : high;
}

const short = (number, digits) => String(Number(number.toPrecision(digits))).replace("-", "−");

function zoomTo(band) {
  settings.band = band;
  update();
}

function setMarkers(markers) {
  if (markers.length > MOST_MARKERS) return notice(`There are ${MOST_MARKERS} markers already. Remove one.`, true);
  settings.markers = markers;
  update();
}

function keyOf([sample, label], ...more) {
  const entry = make("span", { innerHTML: sample });
  entry.append(`${label} `, ...more);
  return entry;
}

class Figure {
  constructor(name) {
    this.name = name;
    this.title = make("h3");
    this.legend = make("div", { className: "legend" });
    this.bands = make("div", { className: "legend" });
    this.picture = make("div", { tabIndex: 0, className: "picture" });
    this.note = make("p", { className: "note" });
    this.tools = make("span", { className: "chart-tools" }, chartMenu(() => ({ chart: name }), "this chart"));
    const caption = make("figcaption", {}, this.title, this.legend);
    this.element = make("figure", { className: "chart" }, caption, this.picture, make("div", { className: "under" }, this.bands, this.note, this.tools));
    this.element.dataset.chart = name;
    const on = (kind, act) => this.picture.addEventListener(kind, act);
    on("pointerdown", (event) => {
      if (event.button) return;
      this.from = this.to = this.share(event);
      this.picture.setPointerCapture(event.pointerId);
      moveCursor(this.under(event));
    });
    on("pointermove", (event) => {
      this.to = this.share(event);
      moveCursor(this.under(event));
    });
    on("pointerup", (event) => {
      if (this.from !== undefined) this.release([this.from, this.share(event)].sort((a, b) => a - b));
      this.from = undefined;
      this.mark();
    });
    on("pointercancel", () => (this.from = undefined));
    on("dblclick", () => zoomTo([])); // its two clicks have set a marker and removed it
    on("keydown", (event) => this.key(event));
  }

  release(ends) {
    if (ends[1] - ends[0] > LEAST_DRAG) zoomTo(ends.map((end) => this.at(end)));
    else this.toggleMarker(LEAST_DRAG);
  }

  toggleMarker(reach) {
    const { x } = this.present, khz = x[nearest(x, cursor ?? this.at(0.5))];
    const others = settings.markers.filter((each) => Math.abs(this.shareOf(each) - this.shareOf(khz)) > reach);
    setMarkers(others.length < settings.markers.length ? others : [...others, khz]);
  }

  share(event) {
    const box = this.frame.getBoundingClientRect();
    return Math.min(1, Math.max(0, (event.clientX - box.left) / box.width));
  }

  under(event) {
    return this.at(this.share(event));
  }

  at(share) {
    const [low, high] = this.chart.range;
    return this.chart.logarithmic ? low * (high / low) ** share : low + share * (high - low);
  }

  shareOf(khz) {
    const warp = this.chart.logarithmic ? Math.log : Number, [low, high] = this.chart.range.map(warp);
    return (warp(khz) - low) / (high - low);
  }

  key(event) {
    const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key], { x } = this.present;
    const middle = cursor === null ? 0.5 : Math.min(1, Math.max(0, this.shareOf(cursor)));
    const reach = { "+": 0.25, "=": 0.25, "-": 1 }[event.key];
    if (event.ctrlKey || event.metaKey) return;
    if (way) {
      const index = nearest(x, this.at(middle)) + way * (event.shiftKey ? 10 : 1);
      moveCursor(x[Math.min(x.length - 1, Math.max(0, index))]);
    } else if (reach) zoomTo([this.at(middle - reach), this.at(middle + reach)]);
    else if (event.key === "0") zoomTo([]);
    else if (event.key === "Enter") this.toggleMarker(0);
    else return;
    event.preventDefault();
  }

  // Levels are separated by semicolons or spaces, so that a comma may be a decimal one.
  addLimits(unit) {
    const box = make("input", { type: "text", name: "limits", placeholder: "such as 20; 25" });
    const opener = menu("Limit", "lines across this chart", []);
    opener.lastChild.append(make("label", {}, "Lines at", box, unit));
    opener.addEventListener("toggle", () => {
      if (!opener.open) return;
      box.value = (settings.limits[this.name] ?? []).join("; ");
      box.focus();
    });
    box.onchange = () => {
      const words = box.value.replaceAll(unit, " ").split(/[;\s]+|,\s/).filter(Boolean);
      const levels = words.map((word) => Number(word.replace(",", ".").replace("−", "-")));
      if (!levels.every(Number.isFinite) || levels.length > MOST_LIMITS) return notice(`Give up to ${MOST_LIMITS} numbers in ${unit}, such as 20; 25.`, true);
      notice("");
      settings.limits = { ...settings.limits, [this.name]: levels };
      opener.open = false;
      update();
    };
    this.tools.prepend(opener);
  }

  show(chart, arrays, withBands) {
    if (!this.chart && !chart.smith) this.addLimits(chart.unit);
    this.chart = chart;
    assign(this.title, { textContent: chart.title });
    assign(this.note, { textContent: chart.note });
    this.picture.innerHTML = chart.svg;
    this.picture.setAttribute("aria-label", `${chart.title}. Arrows move the cursor, and Enter sets a marker; plus, minus and 0 zoom.`);
    this.frame = this.picture.querySelector(".frame");
    [this.width, this.height] = ["width", "height"].map((name) => Number(this.frame.getAttribute(name)));
    this.pointer = this.newPointer();
    this.band = shape("rect", { class: "cursor", height: this.height });
    this.frame.after(this.band, this.pointer);
    const numbers = (index, Type) => index === undefined ? undefined : new Type(bytesOf(arrays[index]).buffer);
    this.series = chart.series.map(({ label, sample, x, y, imaginary }) => {
      const reading = make("b"), entry = keyOf([sample, label], reading);
      return { label, entry, reading, x: numbers(x, Float64Array), y: numbers(y, Float32Array), imaginary: numbers(imaginary, Float32Array) };
    });
    this.present = this.series[chart.main];
    this.element.series = this.series;
    this.place = make("b");
    this.legend.replaceChildren(this.place, ...this.series.map((series) => series.entry));
    const bands = withBands ? chart.bands : [];
    if (differs(this.bands, bands)) this.bands.replaceChildren(...bands.map((key) => keyOf(key)));
    this.mark();
  }

  newPointer() {
    return shape("line", { class: "marker", y2: this.height });
  }

  point(index) {
    for (const end of ["x1", "x2"]) this.pointer.setAttribute(end, this.width * this.shareOf(this.present.x[index]));
  }

  reading({ y }, index) {
    return `${this.chart.unit === "dB" ? y[index].toFixed(2) : short(y[index], 4)} ${this.chart.unit}`;
  }

  // Only true points are read out. A series whose nearest point lies elsewhere says where.
  mark() {
    const share = cursor === null ? -1 : this.shareOf(cursor), inside = share > -1e-9 && share < 1 + 1e-9;
    const dragging = this.from !== undefined && !this.chart.smith;
    const own = inside && nearest(this.present.x, cursor), khz = this.present.x[own];
    this.pointer.style.display = inside ? "" : "none";
    this.band.style.display = dragging ? "" : "none";
    if (dragging) {
      this.band.setAttribute("x", this.width * Math.min(this.from, this.to));
      this.band.setAttribute("width", this.width * Math.abs(this.to - this.from));
    }
    if (inside) this.point(own);
    this.place.textContent = inside ? `${short(khz, 6)} kHz` : "";
    for (const series of this.series) {
      const { x, reading } = series, index = nearest(x, khz), elsewhere = Math.abs(x[index] / khz - 1) > 1e-6;
      reading.textContent = inside ? this.reading(series, index) + (elsewhere ? ` at ${short(x[index], 5)}` : "") : "";
    }
  }
}

// The cursor is the point of the present curve that is nearest to the pointer.
class SmithFigure extends Figure {
  constructor(name) {
    super(name);
    this.element.classList.add("smith");
  }

  position(index) {
    const { reference, reach } = this.chart.smith, r = this.present.y[index], x = this.present.imaginary[index];
    const scale = this.height / (2 * reach) / ((r + reference) ** 2 + x ** 2);
    return [this.width / 2 + scale * (r ** 2 - reference ** 2 + x ** 2), this.height / 2 - scale * 2 * reference * x];
  }

  under(event) {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.frame.getScreenCTM().inverse());
    let best = 0, least = Infinity;
    this.present.x.forEach((_, index) => {
      const [x, y] = this.position(index), distance = Math.hypot(x - at.x, y - at.y);
      if (distance < least) [best, least] = [index, distance];
    });
    return this.present.x[best];
  }

  release() {
    this.toggleMarker(0);
  }

  newPointer() {
    return shape("circle", { class: "spot", r: 6 });
  }

  point(index) {
    this.position(index).forEach((value, axis) => this.pointer.setAttribute(axis ? "cy" : "cx", value));
  }

  reading({ y, imaginary }, index) {
    return `${short(y[index], 4)} ${imaginary[index] < 0 ? "−" : "+"} j${short(Math.abs(imaginary[index]), 4)} Ω`;
  }
}

function moveCursor(khz) {
  cursor = khz;
  for (const figure of figures.values()) figure.mark();
}

function showMarkers(rows) {
  const holder = byId("markers");
  holder.hidden = !rows.length;
  if (!differs(holder, rows) || !rows.length) return;
  const [header, ...body] = rows, cells = (kind, row) => row.map((text, column) => make(kind, { className: column ? "r" : "" }, text));
  const remove = (index) => make("button", { ariaLabel: `Remove M${index + 1}`, onclick: () => setMarkers(settings.markers.filter((_, other) => other !== index)) }, "×");
  const lines = body.map((row, index) => make("tr", {}, ...cells("td", row), make("td", {}, index < settings.markers.length ? remove(index) : "")));
  const table = make("table", {}, make("tr", {}, ...cells("th", header), make("th")), ...lines);
  holder.replaceChildren(make("div", { className: "table" }, table), tableMenu(table, "markers"));
}

export function showCharts({ charts, arrays, markers }) {
  const holder = byId("charts"), names = charts.map((chart) => chart.name);
  for (const name of figures.keys()) if (!names.includes(name)) figures.delete(name);
  const firstWithBands = charts.find((chart) => chart.bands.length);
  for (const chart of charts) {
    if (!figures.has(chart.name)) figures.set(chart.name, new (chart.smith ? SmithFigure : Figure)(chart.name));
    figures.get(chart.name).show(chart, arrays, chart === firstWithBands);
  }
  const elements = names.map((name) => figures.get(name).element), old = [...holder.children];
  if (old.length !== elements.length || old.some((each, index) => each !== elements[index])) {
    holder.replaceChildren(...elements);
  }
  showMarkers(markers);
}
