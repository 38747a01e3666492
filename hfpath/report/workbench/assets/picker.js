// The catalogue picker: search, preview, new definitions, and the user's own catalogue files.

import { edit, notice, request } from "./bench.js";
import { make } from "./dom.js";
import { labelled, openForm, pushButton, textBox, withUnit } from "./hardware_dialog.js";
import { readableScale } from "./readable.js";

const noun = (kind) => kind.replace(/-type$/, "").replace("lc-", "LC ").replaceAll("-", " ");
let serial = 0;

// Gives the id of a definition that the path then knows, or null.
export function pickDefinition({ kinds, current = "" }) {
  return new Picker(kinds, current).picked;
}

// A button that fills a text box with the chosen id. kinds may be a function.
export function pickerButton(input, kinds) {
  const button = pushButton("Choose…", async () => {
    const id = await pickDefinition({ kinds: typeof kinds === "function" ? kinds() : kinds, current: input.value });
    if (id === null) return;
    input.value = id;
    for (const name of ["input", "change"]) input.dispatchEvent(new Event(name, { bubbles: true }));
  });
  button.classList.add("pick");
  button.title = "Search the catalogue, or define a new one";
  return button;
}

class Picker {
  constructor(kinds, current) {
    this.kinds = kinds;
    this.entries = [];
    this.query = textBox("", { placeholder: "Search by name, size or rating", className: "query", ariaLabel: "Search" });
    this.list = make("select", { size: 14, className: "entries", ariaLabel: "Entries" });
    this.found = make("p", { className: "note found", role: "status" });
    this.preview = make("div", { className: "preview" });
    this.needEntry = [
      pushButton("Copy and edit…", () => this.entry && this.define(this.entry), "copy"),
      pushButton("Save to a catalogue…", () => this.entry && this.save(), "keep"),
    ];
    this.dialog = openForm({
      id: "picker",
      title: `Choose: ${noun(kinds[0])}`,
      body: [make("div", { className: "finder" }, this.query, this.list, this.found), this.preview],
      tools: [pushButton("New…", () => this.define(null), "new"), ...this.needEntry],
      action: "Use",
      submit: () => this.use(),
    });
    this.picked = this.dialog.closed;
    this.query.addEventListener("input", () => (this.searching = this.search()));
    this.query.addEventListener("keydown", (event) => this.step(event));
    this.list.addEventListener("change", () => this.show());
    this.list.addEventListener("dblclick", () => this.dialog.submit());
    this.list.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      this.dialog.submit();
    });
    this.query.focus();
    this.searching = this.search(current);
  }

  get entry() {
    return this.entries[this.list.selectedIndex];
  }

  step(event) {
    const way = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!way || !this.entries[this.list.selectedIndex + way]) return;
    event.preventDefault();
    this.list.selectedIndex += way;
    this.show();
  }

  async search(current = "") {
    const query = this.query.value, answer = await request("catalogue-search", { kinds: this.kinds, query, current });
    if (query !== this.query.value) return;
    this.entries = answer.entries ?? [];
    this.catalogues = answer.catalogues ?? [];
    this.found.textContent = answer.error || answer.remark;
    this.list.replaceChildren();
    let group;
    for (const entry of this.entries) {
      if (group?.label !== entry.group) group = this.list.appendChild(make("optgroup", { label: entry.group }));
      group.append(make("option", { value: entry.id, title: entry.summary }, entry.id));
    }
    this.list.selectedIndex = answer.chosen ?? 0;
    this.show();
  }

  async show() {
    const { entry } = this, [copy, keep] = this.needEntry;
    copy.disabled = !entry;
    keep.disabled = !entry?.savable;
    keep.title = entry?.savable ? "Keep it in a file that other paths can include" : "This is for the path's own entries";
    if (!entry) return this.preview.replaceChildren();
    const answer = await request("catalogue-preview", { entry });
    if (entry !== this.entry) return;
    if (answer.error) return this.preview.replaceChildren(make("p", { className: "refusal" }, answer.error));
    const figures = answer.figures.flatMap(([name, text]) => [make("dt", {}, name), make("dd", {}, text)]);
    this.preview.replaceChildren(
      make("h3", {}, entry.id),
      make("p", { className: "note" }, answer.source),
      make("div", { className: "about" }, make("dl", {}, ...figures), make("div", { className: "drawing", innerHTML: answer.drawing })),
    );
    const svg = this.preview.querySelector("svg");
    if (svg) svg.style.width = `${svg.viewBox.baseVal.width * readableScale(svg)}px`;
  }

  async use() {
    await this.searching;
    const { entry } = this;
    if (!entry) return { error: "Nothing is chosen. Search for other words, or press New." };
    const answer = entry.file ? await edit("include-catalogue", { file: entry.file }) : {};
    return answer.error ? answer : { value: entry.id };
  }

  async define(original) {
    const id = await defineDialog(original ? [original.kind] : this.kinds, original);
    if (id !== null) this.dialog.close(id);
  }

  async save() {
    const { entry } = this;
    if (await saveDialog(entry, this.catalogues)) this.searching = this.search(entry.id);
  }
}

// The form follows from the grammar. For equipment it shows what the chosen design takes.
async function defineDialog(kinds, original) {
  const fields = make("div", { className: "entry-fields" }), about = make("p", { className: "note" });
  const kind = make("select", { name: "definition" }, ...kinds.map((each) => make("option", { value: each }, noun(each))));
  const boxes = new Map();
  const values = () => Object.fromEntries([...boxes].map(([name, box]) => [name, box.value]));

  async function fill(attributes) {
    const focused = fields.contains(document.activeElement) ? document.activeElement.name : "";
    const form = await request("definition-form", { kind: kind.value, entry: original ?? undefined, attributes });
    const typed = attributes ? values() : {}; // also what was typed while the answer was awaited
    const typing = fields.contains(document.activeElement) ? document.activeElement.name : focused;
    about.textContent = form.error ?? form.about;
    boxes.clear();
    fields.replaceChildren(...(form.fields ?? []).map((field) => row(field, typed[field.name] ?? field.text)));
    boxes.get(typing)?.focus();
  }

  function row(field, text) {
    const options = (field.required ? field.choices : ["", ...field.choices]).map((each) => make("option", { value: each }, each));
    const box = field.choices.length ? make("select", {}, ...options) : textBox("", { placeholder: field.hint, required: field.required });
    Object.assign(box, { name: field.name, value: text, title: field.help });
    box.addEventListener("change", () => (box.value = withUnit(box.value.trim(), field.unit)));
    if (field.name === "kind") box.addEventListener("change", () => fill(values()));
    boxes.set(field.name, box);
    const element = labelled(field.name === "id" ? "name" : field.name, box, field.required);
    if (field.kinds.length) element.append(pickerButton(box, field.kinds));
    return element;
  }

  kind.addEventListener("change", () => fill());
  await fill();
  const dialog = openForm({
    id: "definition",
    title: original ? `A copy of ${original.id}` : `New ${noun(kinds[0])}`,
    body: [...(kinds.length > 1 ? [labelled("given as", kind)] : []), about, fields],
    action: "Create",
    async submit() {
      const answer = await edit("define", { kind: kind.value, entry: original ?? undefined, attributes: values(), quiet: true });
      return answer.error ? answer : { value: values().id.trim().replace(/\s+/g, " ") };
    },
  });
  boxes.get("id")?.focus();
  boxes.get("id")?.select();
  return dialog.closed;
}

// Gives true if the entry was written.
export async function saveDialog(entry, catalogues) {
  catalogues ??= (await request("catalogue-search", { kinds: [entry.kind], query: entry.id })).catalogues ?? [];
  const name = textBox(entry.id, { name: "id", required: true });
  const file = textBox(catalogues[0] ?? "catalogue.xml", { name: "file", required: true });
  const known = make("datalist", { id: `catalogues-${++serial}` }, ...catalogues.map((value) => make("option", { value })));
  const replace = make("input", { type: "checkbox", name: "replace" });
  file.setAttribute("list", known.id);
  return openForm({
    id: "keep-entry",
    title: `Save ${entry.id} to a catalogue`,
    body: [
      make("p", { className: "note" }, "The file is written at once, beside the description, and keeps what it holds. Every path in that folder then finds the entry in its picker."),
      labelled("name", name), labelled("file", file), known,
      make("label", {}, replace, " Replace an entry of this name"),
    ],
    action: "Save",
    async submit() {
      const answer = await request("save-entry", { entry, id: name.value, file: file.value, replace: replace.checked });
      if (!answer.error) notice(answer.said);
      return answer.error ? answer : { value: true };
    },
  }).closed;
}
