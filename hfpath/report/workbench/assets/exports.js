// Copying and saving: a small menu beside each chart and each table.

import { notice, request } from "./bench.js";
import { bytesOf, make } from "./dom.js";

export function saveFile({ name, content, notes = [] }) {
  const href = URL.createObjectURL(new Blob([bytesOf(content)]));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
  notice([`Downloaded ${name}.`, ...notes].join(" "));
}

async function made(name, asked) {
  const file = await request(name, asked);
  if (file.error) throw new Error(file.error);
  return file;
}

// The clipboard is asked at once and filled later, since it opens only during the click.
async function copy(type, content) {
  await navigator.clipboard.write([new ClipboardItem({ [type]: content.then((part) => new Blob([part], { type })) })]);
  notice("Copied.");
}

// Each action is [label, what it does].
export function menu(label, about, actions) {
  const opener = make("summary", { title: about, ariaLabel: `${label}: ${about}` }, label);
  const element = make("details", { className: "export" }, opener);
  const buttons = actions.map(([text, act]) => {
    const onclick = async () => {
      element.open = false;
      opener.focus();
      try {
        await act();
      } catch (failure) {
        notice(failure.message, true);
      }
    };
    return make("button", { type: "button", onclick }, text);
  });
  element.append(make("div", {}, ...buttons));
  element.ontoggle = () => element.open && element.lastChild.scrollIntoView({ block: "nearest" });
  element.addEventListener("focusout", ({ relatedTarget }) => relatedTarget && !element.contains(relatedTarget) && (element.open = false));
  element.onkeydown = (event) => {
    if (event.key !== "Escape" || !element.open) return;
    event.preventDefault();
    element.open = false;
    opener.focus();
  };
  return element;
}

document.addEventListener("pointerdown", ({ target }) => {
  for (const each of document.querySelectorAll(".export[open]")) each.open = each.contains(target);
});

const saving = (file) => ["png", "svg", "csv"].map((format) => [`Save as ${format.toUpperCase()}`, async () => saveFile(await file(format))]);
const textOf = ({ content }) => new TextDecoder().decode(bytesOf(content));

// which() tells the server which chart is meant, at the time of the click.
export function chartMenu(which, about) {
  const file = (format) => made("export-chart", { ...which(), format });
  return menu("Export", about, [
    ["Copy the picture", () => copy("image/png", file("png").then(({ content }) => bytesOf(content)))],
    ["Copy the numbers", () => copy("text/plain", file("tsv").then(textOf))],
    ...saving(file),
  ]);
}

// For any table of the page, as it stands at the click. A cell with a box gives what is in the box.
export function tableMenu(table, name) {
  const text = (cell) => cell.querySelector("input, select")?.value ?? (cell.querySelector("button") ? "" : cell.textContent.trim());
  const rows = () => [...table.rows].map((row) => [...row.cells].map(text));
  const file = (format) => made("export-table", { name, rows: rows(), format });
  return menu("Export", `the table of ${name}`, [["Copy", () => copy("text/plain", file("tsv").then(textOf))], ...saving(file)]);
}

// A result's tables in full, as its command writes them.
export function resultTablesMenu(kind, number, names) {
  const save = async (table) => saveFile(await made("export-result", { kind, number, table }));
  return menu("Full tables", "as the command writes them", names.map((table) => [`Save ${table} as CSV`, () => save(table)]));
}
