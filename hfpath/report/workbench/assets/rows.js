// The table of a tower's wires, or of a component's parts, beside its drawing.
// The whole table is sent with each change. Rows that make no valid whole yet stay here, with the
// reason, since a part in series needs two steps.

import { choose, edit, notice, onPage } from "./bench.js";
import { byId, differs, make } from "./dom.js";
import { tableMenu } from "./exports.js";
import { pushButton, textBox, withUnit } from "./hardware_dialog.js";
import { pickerButton, saveDialog } from "./picker.js";
import { keepReadable } from "./readable.js";

const holder = make("div", { id: "rows", hidden: true });
byId("fields").before(holder);

let table = null; // as the server last gave it
let rows = []; // as they stand here; origin is a row's place in the server's table
let reason = ""; // why they are not applied
let chosen = 0;
let sending = Promise.resolve();
let waiting = 0;

const copyOf = (given) => given.map((row, origin) => ({ ...row, origin, cells: { ...row.cells }, typed: {} }));

onPage(keepReadable);
onPage((page) => {
  const changed = differs(holder, page.rows);
  const same = table?.key === page.rows?.key;
  table = page.rows;
  if (!same) chosen = 0;
  if (changed && !(same && waiting)) reset();
  showChosen();
});

function reset() {
  rows = copyOf(table?.rows ?? []);
  reason = "";
  draw();
}

// One at a time, since each answer renumbers the rows.
function send() {
  const { key } = table;
  waiting++;
  sending = sending.then(async () => {
    if (table?.key !== key) return waiting--;
    const sent = [...rows];
    const given = sent.map(({ origin, kind, cells, typed }) => ({ origin, kind, cells: { ...(origin < 0 ? cells : typed) } }));
    const answer = await edit("set-rows", { key, rows: given, quiet: true });
    waiting--;
    if (table?.key !== key) return;
    reason = answer.error ?? "";
    if (!reason) {
      notice(answer.notes.join(" "));
      sent.forEach((row, index) => {
        row.origin = index;
        for (const [name, text] of Object.entries(given[index].cells)) if (row.typed[name] === text) delete row.typed[name];
      });
    }
    if (reason || waiting) showReason();
    else reset();
  });
}

// What is being typed, and the focus, outlast a new drawing.
function draw() {
  const active = holder.contains(document.activeElement) ? document.activeElement : null;
  const shape = [table?.key, table?.actions, table?.columns, rows.map((row) => row.kind)];
  holder.hidden = !table;
  byId("workpiece").classList.toggle("with-rows", Boolean(table?.columns.length));
  if (!table) return holder.replaceChildren();
  if (differs(shapeKey, shape) || !holder.firstChild) {
    const typed = active?.typing ? active.value : null;
    holder.replaceChildren(...(table.columns.length ? [grid()] : []), pending, tools());
    const again = active?.name ? holder.querySelector(`[name="${CSS.escape(active.name)}"]`) : null;
    again?.focus();
    if (again && typed !== null) Object.assign(again, { value: typed, typing: true });
  }
  for (const box of holder.querySelectorAll("[data-column]")) {
    if (!box.typing) box.value = rows[box.dataset.row].cells[box.dataset.column] ?? "";
  }
  showReason();
  showChosen();
}

const shapeKey = {};
const reasonText = make("span");
const pending = make("p", { className: "refusal", role: "alert", hidden: true }, reasonText, " ", pushButton("Discard", reset, "discard"));

function showReason() {
  pending.hidden = !reason;
  reasonText.textContent = `Not applied yet: ${reason}`;
}

function grid() {
  const head = make("tr", {}, ...table.columns.map((name) => make("th", { scope: "col" }, name)), make("td"));
  const nodes = make("datalist", { id: "row-nodes" });
  const body = rows.map((row, index) => {
    const remove = pushButton("×", () => {
      rows.splice(index, 1);
      draw();
      send();
    }, `remove ${index}`);
    remove.title = remove.ariaLabel = `Remove row ${index + 1}`;
    const forms = table.forms[row.kind];
    const line = make("tr", {}, ...forms.filter((form) => form.span).map((form) => make("td", { colSpan: form.span }, cell(form, index))), make("td", {}, remove));
    const below = forms.filter((form) => !form.span).map((form) => make("label", {}, form.name, cell(form, index)));
    const group = make("tbody", {}, line);
    if (below.length) group.append(make("tr", { className: "below" }, make("td", { colSpan: 5 }, make("div", {}, ...below))));
    group.addEventListener("focusin", () => {
      const used = rows.flatMap(({ cells }) => [cells.from, cells.to]).filter(Boolean);
      nodes.replaceChildren(...[...new Set([...used, "ground"])].map((value) => make("option", { value })));
      chosen = index;
      showChosen();
    });
    return group;
  });
  return make("div", {}, make("table", { className: table.noun }, make("thead", {}, head), ...body), nodes);
}

function cell(form, index) {
  const options = form.choices.map((each, at) => make("option", { value: at ? each : "" }, each));
  const box = form.choices.length ? make("select", {}, ...options) : textBox("", { placeholder: form.hint });
  Object.assign(box, { name: `${form.name} ${index}`, ariaLabel: `${form.name} of row ${index + 1}`, title: form.help });
  Object.assign(box.dataset, { row: index, column: form.name });
  if (["from", "to"].includes(form.name)) box.setAttribute("list", "row-nodes");
  box.addEventListener("input", () => (box.typing = true));
  box.addEventListener("blur", () => (box.typing = false));
  box.addEventListener("change", () => {
    const text = box.value.trim(), { cells, typed } = rows[index];
    // A bare number keeps the unit that stood there, as in the other fields.
    const unit = form.unit && (cells[form.name]?.match(/^[-+\d.,eE]+\s*(\D.*)$/)?.[1] ?? form.unit);
    box.typing = false;
    box.value = cells[form.name] = typed[form.name] = withUnit(text, unit);
    send();
  });
  return form.kinds.length ? make("div", { className: "picked" }, box, pickerButton(box, form.kinds)) : box;
}

function tools() {
  const buttons = table.actions.map(({ name, label }) => pushButton(label, () => ACTIONS[name](label), label));
  if (table.columns.length) buttons.push(tableMenu(plainTable, `${table.key.replace(/^.*?:/, "")} ${table.noun}`));
  return make("div", { className: "bar" }, ...buttons);
}

// For export, each attribute has a column of its own.
const plainTable = {
  get rows() {
    const forms = table.rows.flatMap((row) => table.forms[row.kind]);
    const names = [...new Set(forms.map((form) => form.name))];
    const usual = (name) => forms.find((form) => form.name === name).choices[0];
    const values = table.rows.map(({ kind, cells }) => [kind, ...names.map((name) => (name in cells ? cells[name] || usual(name) : "") ?? "")]);
    return [["element", ...names], ...values].map((texts) => make("tr", {}, ...texts.map((text) => make("td", {}, text))));
  },
};

const ACTIONS = {
  add(label) {
    const { kind, cells, names, ready } = table.starts[label];
    const taken = rows.map((row) => row.cells.name?.toLowerCase());
    const name = names.find((each) => !taken.includes(each.toLowerCase()));
    rows.push({ origin: -1, kind, typed: {}, cells: name ? { ...cells, name } : { ...cells } });
    chosen = rows.length - 1;
    draw();
    if (ready) send();
    else {
      reason = "fill in the new row.";
      showReason();
    }
    const boxes = [...holder.querySelectorAll(`[data-row="${chosen}"]`)];
    (boxes.find((box) => !ready && !box.value) ?? boxes[1]).focus();
  },
  list: () => edit("list-parts", { key: table.key }),
  open: () => choose(table.definition),
  keep: () => saveDialog(table.entry),
};

// Under a tower's table the form shows the chosen wire alone, with its other values and sliders.
function showChosen() {
  const others = (table?.rows ?? []).filter((_, index) => index !== rows[chosen]?.origin).map((row) => row.address);
  holder.querySelectorAll("tbody").forEach((line, index) => line.classList.toggle("chosen", index === chosen));
  for (const id of ["fields", "unset"]) {
    let heading = null;
    for (const element of byId(id).children) {
      const { address } = element.dataset;
      if (!address) heading = element;
      const other = Boolean(address) && others.some((each) => address.startsWith(`${each}.`));
      element.classList.toggle("other-row", other);
      if (address) heading?.classList.toggle("other-row", other);
    }
  }
}
