// The form of an analysis, built from the server's entries. What was typed outlasts a rebuilding.

import { differs, fillSelect, make } from "./dom.js";

const UNITS = { degC: "°C", "ohm*m": "Ω·m" };

export class AnalysisForm {
  constructor() {
    this.values = {}; // the texts of each entry, by its name
    this.element = make("div", { className: "entries" });
    this.more = make("details", {}, make("summary", {}, "More"), make("div", { className: "entries" }));
  }

  show(entries) {
    if (!differs(this.element, entries)) return;
    this.entries = entries;
    this.rebuild();
  }

  set(values) {
    Object.assign(this.values, values);
    if (this.entries) this.rebuild();
  }

  rebuild() {
    const rows = (rare) => this.entries.filter((entry) => entry.rare === rare).map((entry) => this.row(entry));
    this.more.lastChild.replaceChildren(...rows(true));
    this.more.hidden = !this.more.lastChild.children.length;
    this.element.replaceChildren(...rows(false), this.more);
  }

  row(entry) {
    const { name, label, kind, choices, hint, unit } = entry, [text] = this.values[name] ?? [];
    const keep = (value) => (this.values[name] = [value]);
    if (kind === "list" || kind === "bounds") return this.several(entry);
    let control;
    if (kind === "flag") {
      control = make("input", { type: "checkbox", name, checked: Boolean(text), onchange: () => keep(control.checked ? "yes" : "") });
    } else if (kind === "choice") {
      control = make("select", { name, onchange: () => keep(control.value) });
      const known = choices.some(([value]) => value === text);
      if (!known) delete this.values[name];
      fillSelect(control, choices, known ? text : choices[0]?.[0]);
    } else {
      control = make("input", { type: "text", name, placeholder: hint, value: text ?? "", oninput: () => keep(control.value) });
    }
    return make("label", { className: "entry" }, make("span", {}, label), control, UNITS[unit] ?? unit);
  }

  several({ name, label, kind, choices, hint }) {
    const step = kind === "bounds" ? 2 : 1, labels = new Map(choices), chosen = new Map();
    const texts = this.values[name] ?? [];
    for (let index = 0; index < texts.length; index += step) {
      if (labels.has(texts[index])) chosen.set(texts[index], texts[index + 1] ?? "");
    }
    const keep = () => (this.values[name] = step === 2 ? [...chosen].flat() : [...chosen.keys()]);
    const list = make("div"), pick = make("select", { name, ariaLabel: label });
    const line = (key) => {
      const oninput = ({ target }) => (chosen.set(key, target.value), keep());
      const box = make("input", { type: "text", placeholder: hint, title: hint, ariaLabel: `For ${key}`, value: chosen.get(key), oninput });
      const remove = make("button", { type: "button", ariaLabel: `Remove ${key}`, onclick: () => (chosen.delete(key), draw(), pick.focus()) }, "×");
      return make("div", { className: "chosen-row" }, make("span", {}, labels.get(key)), ...(step === 2 ? [box] : []), remove);
    };
    const draw = () => (keep(), list.replaceChildren(...[...chosen.keys()].map(line)));
    const add = () => {
      if (pick.value && !chosen.has(pick.value)) chosen.set(pick.value, "");
      pick.value = "";
      draw();
    };
    // Arrow keys change a closed list at each press, so from the keyboard a choice waits for Enter.
    let byKey = false;
    pick.onpointerdown = () => (byKey = false);
    pick.onkeydown = (event) => {
      byKey = event.key !== "Enter";
      if (!byKey) event.preventDefault(), add();
    };
    pick.onchange = () => byKey || add();
    pick.onblur = () => pick.value && add();
    fillSelect(pick, [["", step === 1 && hint ? `Add… (with none, ${hint})` : "Add…"], ...choices], "");
    draw();
    return make("div", { className: "entry" }, make("span", {}, label), make("div", {}, list, pick));
  }
}
