// A card for each dropped file: what it was measured on, how it is read, and its fits.

import { runAnalysis } from "./analyses.js";
import { notice, onDrop, onPage, request, settings, start, takeFiles, update } from "./bench.js";
import { byId, fillList, fillSelect, make } from "./dom.js";

const cards = new Map();

class FileCard {
  constructor(file, hints) {
    this.file = file;
    const labelled = (text, control) => make("label", {}, `${text} `, control);
    this.against = make("select", { name: "against" });
    this.against.onchange = () => {
      Object.assign(file, { against: this.against.value, settled: true, side: "" });
      update();
    };
    this.side = make("select", { onchange: () => ((file.side = this.side.value), update()) });
    const running = (className, text, kind, values = {}) => {
      const button = make("button", { className, onclick: () => runAnalysis(kind, { file: [String(file.number)], ...values }) }, text);
      button.dataset.job = kind;
      return button;
    };
    this.ofComponent = [running("fit primary", "Fit its parts", "fit", { model: [""], known: [] }), running("find", "Find a circuit, with no schematic", "fit", { model: ["auto"], vary: [] })];
    this.ofPath = [running("calibrate primary", "Calibrate", "calibrate"), running("faults", "Fit faults", "diagnose")];
    this.error = make("p", { className: "refusal", role: "alert" });
    this.notes = make("ul", { className: "warning-box" });
    this.columns = make("p", { className: "note" });
    const rows = Object.entries(hints).map(([name, choices]) => {
      const control = choices.length ? make("select", { name }) : make("input", { type: "text", name, value: file.hints[name] ?? "" });
      if (choices.length) fillSelect(control, ["", ...choices].map((c) => [c, c]), file.hints[name] ?? "");
      control.onchange = async () => {
        file.hints[name] = control.value.trim();
        await guess(file);
        update();
      };
      return make("label", { className: "field" }, make("span", {}, name), control);
    });
    const side = make("label", { className: "field" }, make("span", {}, "side (of a coupling filter)"), this.side);
    this.hints = make("details", {}, make("summary", {}, "How the file is read"), this.columns, ...rows, side);
    const remove = make("button", { className: "remove", onclick: () => removeFile(file) }, "Remove");
    const first = [make("h3", {}, file.name), labelled("measured on", this.against), make("span", { className: "spacer" }), remove];
    const bars = [first, [...this.ofComponent, ...this.ofPath]].map((each) => make("div", { className: "bar" }, ...each));
    this.element = make("div", { className: "file" }, ...bars, this.error, this.notes, this.hints);
    byId("dropped").append(this.element);
  }

  show(found, items) {
    const equipment = items.filter((item) => item.equipment).map((item) => [item.key, item.label, item.group]);
    fillSelect(this.against, [["", "the whole path"], ...equipment], this.file.against);
    fillSelect(this.side, ["", "line", "cable"].map((side) => [side, side]), this.file.side ?? "");
    for (const each of this.ofComponent) each.hidden = !this.file.against;
    for (const each of this.ofPath) each.hidden = Boolean(this.file.against);
    if (found.error && found.error !== this.error.textContent) this.hints.open = true;
    this.error.textContent = found.error;
    this.columns.textContent = found.columns.join("; ");
    fillList(this.notes, found.notes);
  }
}

async function guess(file) {
  const { key } = file.settled ? {} : await request("subject", { dropped: [file] });
  if (key !== undefined) Object.assign(file, { against: key, settled: true });
  if (key) settings.selected = key;
}

function removeFile(file) {
  settings.dropped = settings.dropped.filter((other) => other !== file);
  cards.get(file.number).element.remove();
  cards.delete(file.number);
  byId("add-measurement").focus();
  request("remove", { dropped: [file] }).then(() => update());
}

async function add(given) {
  const stored = await request(`upload?name=${encodeURIComponent(given.name)}`, given);
  notice(stored.error ?? "", true);
  if (stored.error) return true;
  const file = { ...stored, against: "", hints: {} };
  await guess(file);
  settings.dropped.push(file);
  cards.set(file.number, new FileCard(file, start.hints));
  await update();
  cards.get(file.number)?.element.scrollIntoView({ block: "nearest" });
  return true;
}

// The files that the server holds may have been dropped in another window.
settings.dropped = Object.entries(start.files).map(([key, name]) => {
  const number = Number(key);
  return settings.dropped.find((file) => file.number === number) ?? { number, name, against: "", hints: {} };
});

onPage((page) => {
  for (const file of settings.dropped.filter((each) => !cards.has(each.number))) {
    cards.set(file.number, new FileCard(file, start.hints));
    if (!file.settled) guess(file).then(() => update());
  }
  for (const found of page.dropped) cards.get(found.number)?.show(found, page.items);
});
onDrop(add, { last: true });
byId("add-measurement").onclick = () => byId("files").click();
byId("files").onchange = ({ target }) => {
  takeFiles([...target.files]);
  target.value = "";
};
