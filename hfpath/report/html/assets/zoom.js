// Zoom and read-out for the plots, which are complete without this script.
"use strict";
(() => {
  const data = JSON.parse(document.getElementById("zoom-data").textContent);
  const { width, height } = data;
  const LEAST_DRAG = 6, BOX_DRAG = 30, FAR_OFF = 1e5, NARROWEST = 1e-7;
  const decoded = new Map();
  let view = null; // the band shown by every plot; null for all of it

  function array(index, Type) {
    if (!decoded.has(index)) {
      const text = atob(data.arrays[index]), bytes = new Uint8Array(text.length);
      for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
      decoded.set(index, new Type(bytes.buffer));
    }
    return decoded.get(index);
  }

  function firstFrom(values, value) {
    let low = 0, high = values.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (values[middle] < value) low = middle + 1; else high = middle;
    }
    return low;
  }

  function linearTicks(low, high, most) {
    const rough = (high - low) / most, decade = 10 ** Math.floor(Math.log10(rough));
    const step = decade * [1, 2, 5, 10].find(size => decade * size >= rough * (1 - 1e-9));
    const first = Math.ceil(low / step - 1e-6), last = Math.floor(high / step + 1e-6);
    return Array.from({ length: last - first + 1 }, (_, n) => (first + n) * step);
  }

  function logTicks(low, high) {
    if (high < 8 * low) return linearTicks(low, high, 8);
    const ticks = [];
    for (let decade = Math.floor(Math.log10(low)); 10 ** decade <= high; decade++) {
      ticks.push(...(high < 1e4 * low ? [1, 2, 5] : [1]).map(size => size * 10 ** decade));
    }
    return ticks.filter(tick => tick >= low && tick <= high);
  }

  const written = (value, digits) => String(Number(value.toPrecision(digits))).replace(/^-/, "−");

  function shape(name, attributes, text = "") {
    const made = document.createElementNS("http://www.w3.org/2000/svg", name);
    for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
    made.textContent = text;
    return made;
  }

  const seriesOf = key => key.dataset.series.split(" ").map(Number);

  class Plot {
    constructor(figure, chart) {
      this.figure = figure;
      this.chart = chart;
      this.frame = figure.querySelector(".frame");
      this.marks = figure.querySelector(".marks");
      this.groups = [...figure.querySelector(".curves").children];
      this.keys = [...figure.querySelectorAll(".legend button")];
      this.warp = chart.logarithmic ? Math.log : x => x;
      this.unwarp = chart.logarithmic ? Math.exp : x => x;
      this.hidden = new Set();
      this.levels = chart.levels;
      this.boxed = null; // the levels of a box that the reader drew
      this.cursor = this.frame.parentNode.appendChild(shape("path", { class: "cursor" }));
      this.readout = figure.appendChild(document.createElement("div"));
      this.readout.className = "readout";
      this.readout.hidden = true;
      this.listen();
    }

    get band() { return view || this.chart.range; }

    x(frequency) {
      const [low, high] = this.band.map(this.warp);
      return width * (this.warp(frequency) - low) / (high - low);
    }

    frequency(x) {
      const [low, high] = this.band.map(this.warp);
      return this.unwarp(low + (high - low) * x / width);
    }

    y(value) {
      const [low, high] = this.levels;
      return Math.max(-FAR_OFF, Math.min(FAR_OFF, height * (high - value) / (high - low)));
    }

    level(y) { return this.levels[1] - (this.levels[1] - this.levels[0]) * y / height; }

    // Each series that is shown, with the indices in the band and one more on each side.
    shown() {
      return this.chart.series.flatMap((series, index) => {
        if (this.hidden.has(index)) return [];
        const f = array(series.x, Float64Array), ys = series.y.map(y => array(y, Float32Array));
        const [low, high] = this.band;
        if (f[0] > high || f[f.length - 1] < low) return [{ index, f, ys, from: 0, to: -1 }];
        const from = Math.max(0, firstFrom(f, low) - 1), to = Math.min(f.length - 1, firstFrom(f, high));
        return [{ index, f, ys, from, to }];
      });
    }

    // A shaded band is as tall as the plot, whatever its levels.
    isBackdrop(index) { return this.chart.backdrops.includes(index); }

    fit(shown) {
      let low = Infinity, high = -Infinity;
      for (const { index, ys, from, to } of shown) {
        if (this.isBackdrop(index)) continue;
        for (const y of ys) {
          for (let i = from; i <= to; i++) {
            if (Number.isFinite(y[i])) { low = Math.min(low, y[i]); high = Math.max(high, y[i]); }
          }
        }
      }
      if (low > high) return this.chart.levels;
      const margin = 0.06 * Math.max(high - low, 1e-3 * Math.abs(high), 0.01);
      return [low - margin, high + margin];
    }

    // The lowest and the highest point of each half pixel, so that no peak is lost.
    points(f, y, from, to) {
      const kept = new Set();
      for (let i = from; i <= to;) {
        const edge = this.frequency(this.x(f[i]) + 0.5);
        let least = i, most = i;
        for (i++; i <= to && f[i] < edge; i++) {
          if (y[i] < y[least]) least = i;
          if (y[i] > y[most]) most = i;
        }
        kept.add(Math.min(least, most)).add(Math.max(least, most));
      }
      return [...kept].filter(i => Number.isFinite(y[i]))
        .map(i => `${this.x(f[i]).toFixed(1)} ${this.y(y[i]).toFixed(1)}`);
    }

    draw() {
      const shown = this.shown(), untouched = !view && !this.hidden.size;
      this.levels = this.boxed || (untouched ? this.chart.levels : this.fit(shown));
      this.groups.forEach((group, index) => { group.style.display = this.hidden.has(index) ? "none" : ""; });
      for (const { index, f, ys, from, to } of shown) {
        const across = y => [...f].map(end => `${Math.max(0, Math.min(width, this.x(end)))} ${y}`);
        const [edge, back] = this.isBackdrop(index) ? [0, height].map(across) : ys.map(y => this.points(f, y, from, to));
        const outline = back ? edge.concat(back.reverse()) : edge;
        for (const path of this.groups[index].children) {
          const d = path.classList.contains("dots") ? `M${edge.join("h0M")}h0` : `M${outline.join(" ")}`;
          path.setAttribute("d", outline.length ? d : "");
        }
      }
      const [low, high] = this.band;
      const across = this.chart.logarithmic ? logTicks(low, high) : linearTicks(low, high, data.ticks[0]);
      this.marks.replaceChildren(
        ...across.flatMap(tick => [
          shape("path", { d: `M${this.x(tick)} 0v${height}` }),
          shape("text", { x: this.x(tick), y: height + 18, class: "x" }, written(tick, 10)),
        ]),
        ...linearTicks(...this.levels, data.ticks[1]).flatMap(tick => [
          shape("path", { d: `M0 ${this.y(tick)}h${width}` }),
          shape("text", { x: -8, y: this.y(tick) + 4, class: "y" }, written(tick, 7)),
        ]),
      );
    }

    // Each curve's nearest point: a value is never interpolated.
    read(x) {
      const wanted = this.frequency(x), rows = [];
      let first = null;
      for (const { index, f, ys, from, to } of this.shown()) {
        const key = this.keys.find(each => seriesOf(each).includes(index));
        if (to < from || !key || this.isBackdrop(index)) continue;
        let i = Math.min(f.length - 1, firstFrom(f, wanted));
        if (i && wanted - f[i - 1] < f[i] - wanted) i--;
        first ??= f[i];
        const row = document.createElement("div"), value = document.createElement("b");
        value.textContent = ys.map(y => written(y[i], 5)).join(" to ");
        const elsewhere = Math.abs(f[i] / first - 1) < 1e-9 ? "" : ` at ${written(f[i], 8)} ${this.chart.unit}`;
        const [sample, label] = key.children;
        row.append(sample.cloneNode(true), `${label.textContent}: `, value, elsewhere);
        rows.push(row);
      }
      if (first === null) return;
      this.readout.replaceChildren(`${written(first, 8)} ${this.chart.unit}`, ...rows);
      Object.assign(this.readout.style, x > width / 2 ? { left: "9%", right: "" } : { left: "", right: "4%" });
      this.readout.hidden = false;
      this.cursor.setAttribute("d", `M${Math.max(0, Math.min(width, this.x(first)))} 0v${height}`);
    }

    clear() {
      this.readout.hidden = true;
      this.cursor.removeAttribute("d");
    }

    at(event) {
      const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.frame.getScreenCTM().inverse());
      return [Math.max(0, Math.min(width, x)), Math.max(0, Math.min(height, y))];
    }

    // A level drag chooses a band, and a tall one a box.
    selection(start, event) {
      const end = this.at(event), tall = Math.abs(end[1] - start[1]) > BOX_DRAG;
      const [[left, right], [top, bottom]] = [0, 1].map(n => [start[n], end[n]].sort((a, b) => a - b));
      return tall ? { left, right, top, bottom, tall } : { left, right, top: 0, bottom: height, tall };
    }

    move(way) {
      if (way === "reset") return zoom(null);
      const [from, to] = { left: [-0.4, 0.6], right: [0.4, 1.4], in: [0.25, 0.75], out: [-0.5, 1.5] }[way];
      const [least, most] = this.chart.range.map(end => this.x(end) / width);
      const shift = Math.max(0, least - from) - Math.max(0, to - most);
      if (to - from >= most - least - 1e-9) return zoom(null);
      return zoom([from, to].map(share => this.frequency((share + shift) * width)));
    }

    listen() {
      let start = null;
      const on = (name, handler) => this.frame.addEventListener(name, handler);
      on("pointerdown", event => {
        if (event.button) return;
        start = this.at(event);
        this.frame.setPointerCapture(event.pointerId);
      });
      on("pointermove", event => {
        if (!start) return this.read(this.at(event)[0]);
        const { left, right, top, bottom } = this.selection(start, event);
        this.readout.hidden = true;
        return this.cursor.setAttribute("d", `M${left} ${top}H${right}V${bottom}H${left}z`);
      });
      on("pointerup", event => {
        if (!start) return;
        const { left, right, top, bottom, tall } = this.selection(start, event);
        start = null;
        if (right - left < LEAST_DRAG) return this.read(left);
        this.clear();
        const levels = [this.level(bottom), this.level(top)];
        const resolved = levels[1] - levels[0] > 1e-5 * Math.max(1, Math.abs(levels[1]));
        zoom([this.frequency(left), this.frequency(right)], this, tall && resolved ? levels : null);
      });
      on("pointercancel", () => { start = null; this.clear(); });
      on("pointerleave", () => this.clear());
      on("dblclick", () => { this.clear(); zoom(null); });
      for (const button of this.figure.querySelectorAll("[data-move]")) {
        button.addEventListener("click", () => this.move(button.dataset.move));
      }
      this.keys.forEach(key => key.addEventListener("click", () => {
        const off = key.classList.toggle("off");
        key.setAttribute("aria-pressed", !off);
        for (const index of seriesOf(key)) this.hidden[off ? "add" : "delete"](index);
        this.draw();
      }));
    }
  }

  function zoom(band, boxedPlot, levels) {
    if (band && band[1] - band[0] < NARROWEST * band[1]) return;
    view = band;
    for (const plot of plots) {
      plot.boxed = plot === boxedPlot ? levels : null;
      plot.draw();
    }
  }

  const plots = [...document.querySelectorAll(".chart")].map((figure, n) => new Plot(figure, data.charts[n]));
  for (const tool of document.querySelectorAll(".tools, .help")) tool.hidden = false;
  document.body.classList.add("live");
})();
