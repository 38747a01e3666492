// Open, Save and Save As, undo and redo, and the offer of work that was left unsaved.

import { edit, notice, onDrop, onPage, request, shown } from "./bench.js";
import { assign, base64Of, button, byId, differs, make, openDialog } from "./dom.js";

// The label of the chosen button, or "" for Cancel. The last one is the usual answer.
function ask(title, text, ...labels) {
  const buttons = ["Cancel", ...labels].map((label, index) => button(label, () => dialog.close(index ? label : "")));
  Object.assign(buttons.at(-1), { className: "primary", autofocus: true });
  const [dialog, closed] = openDialog("question", title, make("p", {}, text), make("div", { className: "buttons" }, ...buttons));
  return closed;
}

// act(folder, name) gives the server's answer, or null to let the user choose again.
async function chooseFile(title, verb, suggested, act) {
  let folder = "";
  const where = make("p", { className: "note" }), listing = make("div", { className: "listing" });
  const error = make("p", { className: "refusal", role: "alert" });
  const name = make("input", { type: "text", name: "file", value: suggested, autofocus: true, spellcheck: false, autocomplete: "off" });
  async function confirm() {
    const answer = name.value.trim() ? await act(folder, name.value) : { error: "Give the file's name." };
    error.textContent = answer?.error ?? "";
    if (!answer || answer.error) return;
    notice(answer.notes.join(" "));
    dialog.close("done");
  }
  async function list(wanted) {
    const found = await request("folder", { folder: wanted }), within = listing.contains(document.activeElement);
    error.textContent = found.error ?? "";
    if (found.error) return;
    where.textContent = folder = found.folder;
    const pick = (file) => ((name.value = file), verb === "Open" ? confirm() : name.focus());
    listing.replaceChildren(...found.folders.map(([label, place]) => button(label, () => list(place), "folder")), ...found.files.map((file) => button(file, () => pick(file))));
    if (within) (listing.firstChild ?? name).focus();
  }
  name.onkeydown = (event) => {
    if (event.key === "Enter") event.preventDefault(), confirm();
  };
  const buttons = make("div", { className: "buttons" }, button("Cancel", () => dialog.close()), button(verb, confirm, "primary"));
  await list("");
  const [dialog, closed] = openDialog("file-dialog", title, where, listing, make("label", {}, "Name", name), error, buttons);
  name.select();
  return Boolean(await closed);
}

function saveAs() {
  const { document: file, title } = shown.page;
  const suggested = file.named ? file.name : `${title.replace(/[^\p{L}\p{N}.]+/gu, "-").replace(/^[-.]+|[-.]+$/g, "") || "path"}.xml`;
  return chooseFile("Save As", "Save", suggested, async (folder, name) => {
    const answer = await edit("save", { folder, name, quiet: true }, false);
    if (!answer.exists) return answer;
    const replacing = await ask("Replace the file?", `${answer.exists} exists already. It would be kept as ${answer.exists}.bak.`, "Replace");
    return replacing ? edit("save", { folder, name, replacing: true, quiet: true }, false) : null;
  });
}

const save = async () => (shown.page.document.named ? !(await edit("save", {}, false)).error : saveAs());

// Before another path takes this one's place. Whether to go on.
export async function mayLeave() {
  const { work, name } = shown.page.document;
  if (!work) return true;
  const answer = await ask("Save your edits?", `Your edits of ${name} are not saved.`, "Go on without saving", "Save");
  return answer === "Save" ? save() : Boolean(answer);
}

async function open() {
  if (await mayLeave()) await chooseFile("Open", "Open", "", (folder, name) => edit("open", { folder, name, quiet: true }));
}

async function openDropped(file) {
  const opening = (await file.slice(0, 65536).text()).replaceAll("\0", "");
  if (!/\.xml$/i.test(file.name) || !/<path[\s>]/.test(opening)) return false;
  if (await mayLeave()) await edit("open-dropped", { name: file.name, content: await base64Of(file) });
  return true;
}

const offers = make("div"), conflict = make("div", { className: "bar", id: "conflict", hidden: true });
const bar = (text, ...buttons) => make("div", { className: "bar" }, make("span", {}, text), ...buttons);

async function showOffers() {
  const found = (await request("unsaved-work")).offers ?? [];
  const rows = found.map(({ key, name, when }) => {
    const restore = async () => (await mayLeave()) && edit("restore", { key });
    const discard = async () => (await ask("Discard the work?", `The unsaved work on ${name} would be lost.`, "Discard")) && request("discard", { key }).then(showOffers);
    return bar(`There is unsaved work on ${name}, from ${when}.`, button("Restore", restore, "primary restore"), button("Discard", discard));
  });
  offers.replaceChildren(...rows);
}

onPage((page) => {
  const file = page.document;
  assign(document, { title: `${file.unsaved ? "• " : ""}${page.title} – hfpath` });
  assign(byId("title"), { textContent: page.title, title: page.title });
  const saying = file.unsaved ? "not saved" : file.named ? "saved" : "no file yet";
  assign(byId("file-name"), { textContent: `${file.name}: ${saying}`, title: file.folder, className: file.unsaved ? "unsaved" : "" });
  for (const [id, keys] of [["undo", "Ctrl-Z"], ["redo", "Ctrl-Y"]]) {
    byId(id).setAttribute("aria-disabled", !file[id]);
    byId(id).title = file[id] ? `${file[id]} (${keys})` : keys;
  }
  conflict.hidden = !file.conflict;
  if (differs(offers, file.key)) showOffers();
});

const actions = { open, save, "save-as": saveAs, undo: () => edit("undo"), redo: () => edit("redo") };
for (const [id, act] of Object.entries(actions)) byId(id).onclick = act;

document.addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.altKey || document.querySelector("dialog[open]")) return;
  // On a keyboard of another script, the key's place counts.
  const letter = /^[a-z]$/i.test(event.key) ? event.key.toLowerCase() : event.code.replace("Key", "").toLowerCase();
  const id = (event.shiftKey ? { z: "redo", s: "save-as" } : { z: "undo", y: "redo", s: "save", o: "open" })[letter];
  if (!id || (typedIn === event.target && ["undo", "redo"].includes(id))) return;
  event.preventDefault();
  if (typedIn === event.target) event.target.blur(), event.target.focus(); // which enters what was typed
  actions[id]();
});

// While text is being typed, Ctrl-Z is the box's own.
let typedIn = null;
document.addEventListener("input", ({ target }) => (typedIn = target.matches('[type="text"], [type="search"], textarea') ? target : null));
for (const kind of ["change", "focusout"]) document.addEventListener(kind, () => (typedIn = null));
document.addEventListener("keydown", ({ key }) => ["Escape", "Enter"].includes(key) && (typedIn = null));

conflict.append(make("span", {}, "The file has been changed on disk, and you have unsaved edits here."), button("Save As…", saveAs, "primary"), button("Take the file from disk", () => edit("reload")));
byId("offers").append(conflict, offers);
onDrop(openDropped);
