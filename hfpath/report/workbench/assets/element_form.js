// The dialog that adds, renames, changes or removes one element. The server says what it asks for.

import { edit, notice, request } from "./bench.js";
import { button, make, openDialog } from "./dom.js";
import { pickerButton } from "./picker.js";

const VERBS = { add: "Add", rename: "Rename", change: "Change", remove: "Remove" };
const BARE_NUMBER = /^[-+]?[\d.,]+(e[-+]?\d+)?(\s*(-|–|\.\.)\s*[\d.,]+)?$/i; // or a band of two
let serial = 0;

function row(field) {
  const id = `entry-${++serial}`, line = make("div", { className: "form-row", title: field.help ?? "" });
  const options = (texts) => texts.map((value) => make("option", { value }, value));
  let box;
  if (field.choices?.length) {
    box = make("select", {}, ...options([...new Set([...(field.required ? [] : [""]), ...field.choices, field.text])]));
  } else box = make("input", { type: "text", spellcheck: false, autocomplete: "off", placeholder: field.unit ? `with a unit, such as ${field.unit.replace("*", "·")}` : "" });
  line.append(make("label", { htmlFor: id }, `${field.group} ${field.label}`.trim()), Object.assign(box, { id, name: field.key, value: field.text }));
  if (field.kinds?.length) line.append(pickerButton(box, field.kinds));
  if (field.suggestions?.length) {
    line.append(make("datalist", { id: `${id}-list` }, ...options(field.suggestions)));
    box.setAttribute("list", `${id}-list`);
  }
  return { field, line, box };
}

// A bare number keeps the unit that the box had, as in the page's other forms.
function textOf({ field, box }) {
  const text = box.value.trim(), unit = /\d\s*([^\d\s.,-]\S*)$/.exec(field.text)?.[1];
  return unit && field.unit && BARE_NUMBER.test(text) ? `${text} ${unit}` : text;
}

// asked has the action, the key of its subject, and for an addition its word.
// Gives the server's answer once the edit is made, or null. refuse(text) tells why it cannot
// begin, and begin() is called just before the dialog opens.
export async function editElement(asked, refuse = (text) => notice(text, true), begin = () => {}) {
  const form = await request("element-form", asked);
  if (form.error) return refuse(form.error), null;
  begin();
  const rows = form.fields.map(row), error = make("p", { className: "refusal", role: "alert" });
  const isMain = ({ field }) => field.text || field.required || asked.action === "rename";
  const grid = (chosen) => make("div", { className: "form-rows" }, ...chosen.map(({ line }) => line));
  const main = rows.filter(isMain), others = rows.filter((each) => !isMain(each));
  const alone = asked.action === "remove" && !form.notes.length;
  let answer = null, waiting = false;
  async function confirm(event) {
    event.preventDefault();
    if (waiting) return;
    waiting = true;
    // An untouched box must not take back what another window has changed meanwhile.
    const sent = asked.action === "add" ? rows : rows.filter(({ field, box }) => box.value !== field.text);
    const texts = Object.fromEntries(sent.map((each) => [each.field.key, textOf(each)]));
    const given = await edit("element-edit", { ...asked, texts, quiet: true });
    waiting = false;
    error.textContent = given.error ?? "";
    if (given.error) return;
    notice((answer = given).notes.join(" "));
    dialog.close();
  }
  const go = make("button", { type: "submit", className: "primary" }, VERBS[asked.action]);
  const body = make("form", { onsubmit: confirm },
    make("p", { className: "note" }, alone ? "Nothing else goes with it." : form.about),
    make("ul", {}, ...form.notes.map((text) => make("li", {}, text))),
    grid(main),
    ...(others.length ? [make("h4", {}, "Not given"), grid(others)] : []),
    error,
    make("div", { className: "buttons" }, button("Cancel", () => dialog.close()), go),
  );
  const [dialog, closed] = openDialog(`element-form${rows.length > 6 ? " wide" : ""}`, form.title, body);
  const first = (main[0] ?? others[0])?.box ?? go;
  first.focus();
  first.select?.();
  await closed;
  return answer;
}
