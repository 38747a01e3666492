// The rows of values: a box to type in and, for a number, a slider.

import { assign, differs, fillSelect, make } from "./dom.js";
import { pickerButton } from "./picker.js";

const STEPS = 200; // from the middle of a slider to its end, which is half or twice the value
const LEAST_SPAN = 5; // of a value that may pass zero, in its own unit
let serial = 0;

const isLinear = (amount) => amount.signed || !amount.number;

function written(amount, number) {
  if (!amount.signed) number = amount.number < 0 ? number : Math.max(number, 0);
  if (amount.most) number = Math.sign(number) * Math.min(Math.abs(number), amount.most);
  number = amount.whole ? Math.round(number) : Number(number.toPrecision(5));
  return `${number} ${amount.unit}`.trim();
}

function slid(amount, share) {
  const { number } = amount, span = Math.max(Math.abs(number), LEAST_SPAN);
  return written(amount, isLinear(amount) ? number + share * span : number * 2 ** share);
}

function stepped(amount, number, share) {
  const size = isLinear(amount) ? Math.max(Math.abs(number), LEAST_SPAN) : Math.abs(number);
  const step = amount.whole ? Math.sign(share) * Math.max(1, Math.abs(size * share)) : size * share;
  return written(amount, number + step);
}

class Row {
  // change(address, text, gesture, begins): an empty text takes the value out.
  constructor(field, change) {
    const id = `field-${++serial}`, chosen = Boolean(field.choices?.length);
    this.field = field;
    this.change = (text, goesOn) => {
      // goesOn is undefined for a single change, and false at the first step of a gesture.
      if (!goesOn) this.gesture = goesOn === undefined ? "" : crypto.randomUUID();
      change(field.address, text, this.gesture, !goesOn);
    };
    this.box = chosen ? make("select", { id }) : make("input", { id, type: "text", spellcheck: false, autocomplete: "off" });
    this.element = make("div", { className: field.part ? "field part" : "field", title: `${field.address}\n${field.help}` });
    this.element.dataset.address = field.address;
    this.element.append(make("label", { htmlFor: id }, field.label), this.box);
    this.remark = make("p", { className: "origin" });
    this.takeBack = (only_state) => change(field.address, "", "", true, { only_state });
    this.box.addEventListener("change", () => this.typed());
    if (chosen) return;
    this.box.addEventListener("input", () => (this.typing = true));
    this.box.addEventListener("blur", () => (this.typing = false));
    this.box.addEventListener("keydown", (event) => this.key(event));
    if (field.kinds?.length) this.element.append(pickerButton(this.box, field.kinds));
    if (field.amount) this.addSlider();
  }

  addSlider() {
    const slider = (this.slider = make("input", { type: "range", min: -STEPS, max: STEPS, value: 0 }));
    slider.setAttribute("aria-label", this.field.label);
    slider.addEventListener("input", () => {
      this.box.value = this.slidTo = slid(this.middle, slider.value / STEPS);
      slider.setAttribute("aria-valuetext", this.slidTo);
      this.change(this.slidTo, Boolean(this.sliding));
      this.sliding = true;
    });
    for (const name of ["pointerdown", "blur"]) slider.addEventListener(name, () => (this.sliding = false));
    // Let go at an end, it goes back to the middle, and so can go on.
    slider.addEventListener("change", () => {
      if (Math.abs(slider.value) === STEPS) this.centre({ ...this.middle, number: parseFloat(this.slidTo) });
    });
    this.element.append(slider);
  }

  centre(amount) {
    this.middle = amount;
    assign(this.slider, { value: "0" });
  }

  typed() {
    let text = this.box.value.trim();
    const { unit } = this.field;
    if (unit && /^[-+]?[\d.,]+(e[-+]?\d+)?(\s*(-|–|\.\.)\s*[\d.,]+)?$/i.test(text)) text = `${text} ${unit}`;
    this.typing = false;
    this.box.value = text;
    this.change(text);
  }

  key(event) {
    const way = { ArrowUp: 1, ArrowDown: -1 }[event.key], { amount } = this.field;
    if (event.key === "Escape") {
      this.typing = false;
      this.box.value = this.text;
    } else if (way && amount && !this.typing) {
      event.preventDefault();
      // While an answer is awaited the box is ahead of the field.
      const [number, ...unit] = this.box.value.split(" ");
      const ahead = unit.join(" ") === amount.unit && number && Number.isFinite(Number(number));
      const share = way * (event.shiftKey ? 0.1 : event.altKey ? 0.001 : 0.01);
      this.box.value = stepped(amount, ahead ? Number(number) : amount.number, share);
      this.change(this.box.value, event.repeat);
    }
  }

  // The box may be newer than the answer, unless that is current.
  show(field, current) {
    this.field = field;
    if (!current && this.text !== undefined) return;
    this.text = field.text;
    if (field.choices?.length) {
      const options = [...new Set([this.text, ...field.choices])].filter(Boolean).sort().map((c) => [c, c]);
      const leftOut = ["", field.default ? `${field.default} (default)` : "not given"];
      fillSelect(this.box, field.required && this.text ? options : [leftOut, ...options], this.text);
    } else {
      if (!this.typing) assign(this.box, { value: this.text });
      const placeholder = field.default ? `${field.default} (default)` : field.measure ? `not given (${field.measure})` : "not given";
      assign(this.box, { placeholder });
    }
    this.showRemark(field);
    if (this.slider && field.amount && (!this.middle || (current && this.text !== this.slidTo))) {
      this.centre(field.amount);
      this.slider.setAttribute("aria-valuetext", this.text);
    }
  }

  // Where else the value differs, and a way back from a value of its own.
  showRemark({ own, set, elsewhere = [] }) {
    this.element.classList.toggle("changed", Boolean(own || set));
    if (!differs(this.remark, [own, set, elsewhere])) return;
    const said = [own ? "This state's own value." : set ? "Set by hand." : "", elsewhere.length ? `${elsewhere.join("; ")}.` : ""];
    const back = make("button", { className: "take-back", onclick: () => (this.box.focus(), this.takeBack(own)) }, "Take it back");
    this.remark.replaceChildren(said.join(" "), ...(own || set ? [back] : []));
    if (own || set || elsewhere.length) this.element.append(this.remark);
    else this.remark.remove();
  }
}

const rowsIn = new WeakMap();

export function showFields(holder, fields, current, change) {
  if (differs(holder, fields.map((field) => [field.address, Boolean(field.amount)]))) {
    const rows = fields.map((field) => new Row(field, change));
    const grouped = new Set(fields.map((field) => field.group)).size > 1;
    holder.replaceChildren();
    holder.style.setProperty("--widest", `${Math.max(0, ...fields.map((field) => (field.amount ? field.text.length : 0)))}ch`);
    rows.forEach((row, index) => {
      const { group } = row.field;
      if (grouped && group && group !== fields[index - 1]?.group) holder.append(make("h4", {}, group));
      holder.append(row.element);
    });
    rowsIn.set(holder, rows);
  }
  rowsIn.get(holder).forEach((row, index) => row.show(fields[index], current));
}
