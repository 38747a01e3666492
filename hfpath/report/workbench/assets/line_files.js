// Tower schedules, other programs' line data and catalogues that are dropped on the page or chosen.

import { edit, notice, onDrop, request, shown, start } from "./bench.js";
import { base64Of, byId, make } from "./dom.js";
import { labelled, openForm, pushButton, textBox } from "./hardware_dialog.js";

const MAY_BE = /\.(dss|tli|geojson|json|kml|kmz|gpx|xml|csv|tsv|txt|xlsx)$/i;

// A file that the user chose as line data is a schedule unless it is clearly something else.
async function take(file, chosen = false) {
  if (!chosen && !MAY_BE.test(file.name)) return false;
  const upload = { name: file.name, content: await base64Of(file) };
  const found = await request("dropped-kind", upload);
  const dialog = DIALOGS[found.kind || (chosen ? "schedule" : "")];
  if (found.error) notice(found.error, true);
  else if (dialog) await dialog(upload, found);
  return Boolean(dialog || found.error);
}

async function applied(name, given) {
  const answer = await edit(name, { ...given, quiet: true });
  return answer.error ? answer : { value: answer };
}

// The importer's warnings are read before they go.
async function report(title, answer) {
  if (!answer) return;
  if (!answer.warnings.length) return notice(answer.said);
  const warnings = make("ul", { className: "warning-box" }, ...answer.warnings.map((text) => make("li", {}, text)));
  const body = [make("p", {}, `${answer.said} Undo takes it back.`), warnings];
  await openForm({ id: "imported", title, body, action: "OK", cancel: false, submit: async () => ({}) }).closed;
}

const DIALOGS = {
  async schedule(upload, { lines }) {
    if (!lines.length) return notice("The path has no overhead line to take this schedule. Add one first.", true);
    const line = make("select", { name: "line" }, ...lines.map((name) => make("option", { value: name }, name)));
    if (lines.includes(shown.page.selected.name)) line.value = shown.page.selected.name;
    const columns = textBox("", { name: "columns", placeholder: "if need be, as Vano=length (m)" });
    const sheet = textBox("", { name: "sheet", placeholder: "or route, if the file holds several" });
    const about = "The line is then modelled span by span, and takes its length from the file. Save writes a copy of the file beside the description.";
    const dialog = openForm({
      id: "schedule",
      title: `Tower schedule ${upload.name}`,
      body: [make("p", { className: "note" }, about), labelled("for the line", line), labelled("columns", columns), labelled("sheet", sheet)],
      action: "Use",
      submit: () => applied("take-schedule", { ...upload, line: line.value, columns: columns.value, sheet: sheet.value }),
    });
    await report(upload.name, await dialog.closed);
  },

  async lines(upload, { holds, buses }) {
    const option = (value, label, checked) =>
      make("label", { className: "option" }, make("input", { type: "radio", name: "take", value, checked }), label);
    const options = [option("types", "Add its towers and conductors to this path", true)];
    const ends = ["from", "to"].map((name) => make("select", { name }, ...["", ...buses].map((value) => make("option", { value }, value || "the farthest"))));
    if (buses.length) options.push(option("path", "Replace this path with its lines", false), labelled("ports from bus", ends[0]), labelled("to bus", ends[1]));
    const whole = () => Boolean(options[1]?.firstChild.checked);
    const enable = () => ends.forEach((end) => (end.disabled = !whole()));
    options.slice(0, 2).forEach((each) => each.addEventListener("change", enable));
    enable();
    const between = () => (whole() ? ends.map((end) => end.value).filter(Boolean) : []);
    const dialog = openForm({
      id: "line-data",
      title: `Line data ${upload.name}`,
      body: [make("p", { className: "note" }, holds), ...options],
      action: "Import",
      submit: () => applied("import-lines", { ...upload, whole: whole(), between: between() }),
    });
    await report(upload.name, await dialog.closed);
  },

  catalogue: (upload) => edit("take-catalogue", upload),
};

onDrop(take);

const chooser = make("input", { id: "line-file", type: "file", hidden: true });
const button = pushButton("Import lines…", () => chooser.click(), "import");
button.title = "A tower schedule (CSV, xlsx, GeoJSON, KML, GPX), an OpenDSS or .tli file, or a catalogue";
chooser.addEventListener("change", async () => {
  const [file] = chooser.files;
  if (file?.size > start.largest) notice(`${file.name} is over ${start.largest / 2 ** 20} MB.`, true);
  else if (file) await take(file, true);
  chooser.value = "";
});
byId("tools").prepend(button, chooser);
