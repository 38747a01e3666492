// What the page's modules share. The server holds the document; this page holds what it looks at.
//
// Edits and questions for a new page go in turn, so answers cannot overtake each other. Until the
// last one is answered, the curves are marked as not yet current.

import { assign, byId, differs } from "./dom.js";

const WATCH_MS = 400;
const STOPPED = "The workbench has stopped. Start hfpath view again: it offers any work that was not saved.";

export const start = await (await fetch("start")).json();
export const settings = { state: start.state, only_state: true, revision: 0, ports: [], selected: "", band: [], markers: [], limits: {}, shown: 0, earlier: 0, dropped: [] };
settings.curves = ["attenuation", "return-loss", "impedance"];
Object.assign(settings, JSON.parse(sessionStorage.getItem(location.pathname)));
// held: the earlier curve stays, whatever changes.
export const shown = { page: null, error: "", held: false };

const listeners = [], dropHandlers = [], waiting = [];
let asking = false, stamp;

// listener(page, current): current is false while a later answer is awaited.
export const onPage = (listener) => listeners.push(listener);

// handler(file) says whether it took the file. One that takes any file comes last.
export function onDrop(handler, { last = false } = {}) {
  last ? dropHandlers.push(handler) : dropHandlers.unshift(handler);
}

export async function request(name, given = {}) {
  const body = given instanceof Blob ? given : JSON.stringify({ ...settings, ...given });
  try {
    const response = await fetch(name, { method: "POST", body });
    return response.ok ? await response.json() : { error: await response.text() };
  } catch {
    return { error: STOPPED };
  }
}

// begins: a new change starts, so the curve on the screen becomes the earlier one.
export const update = (begins = false) => inTurn({ name: "page", given: {}, begins, joins: "page" });

// An edit of the document. Those of one gesture, such as a drag, are undone together.
export function edit(name, given = {}, begins = true) {
  return inTurn({ name, given, begins, joins: given.gesture });
}

export const setValues = (values, label = "") => edit("set", { values, label });

export function choose(key) {
  settings.selected = key;
  return update();
}

// A step that still waits gives way to a later one of its kind.
function inTurn(step) {
  const last = waiting.at(-1);
  if (step.joins && last?.joins === step.joins) {
    Object.assign(last, { given: step.given, begins: last.begins || step.begins });
    return last.answer;
  }
  step.answer = new Promise((resolve) => (step.resolve = resolve));
  waiting.push(step);
  if (!asking) askAll();
  return step.answer;
}

async function askAll() {
  asking = true;
  showStatus();
  while (waiting.length) {
    const { name, given, begins, resolve } = waiting.shift(), before = { ...settings };
    if (begins && !shown.held) settings.earlier = settings.shown;
    const answer = await request(name, given), isEdit = name !== "page";
    if (isEdit && !given.quiet) notice(answer.error || (answer.notes ?? []).join(" "), Boolean(answer.error));
    if (isEdit && answer.error) settings.earlier = before.earlier;
    if (answer.opened) Object.assign(settings, { earlier: 0, band: [], markers: [], limits: {}, ports: [] });
    const page = isEdit ? answer.page : answer;
    if (page) shown.error = page.error;
    if (page?.number) take(page, before);
    asking = waiting.length > 0;
    showStatus();
    resolve(answer);
  }
  sessionStorage.setItem(location.pathname, JSON.stringify(settings));
}

function take(page, asked) {
  shown.page = page;
  stamp = page.stamp;
  Object.assign(settings, { shown: page.number, revision: page.revision });
  // What the user has chosen meanwhile is the newer.
  if (settings.state === asked.state) settings.state = page.state;
  if (settings.selected === asked.selected) settings.selected = page.selected.key;
  for (const listener of listeners) {
    try {
      listener(page, !waiting.length);
    } catch (error) {
      reportError(error); // one panel's failure must not stop the edits
    }
  }
}

export function notice(text, alarm = false) {
  byId("notice").textContent = text;
  byId("notice").classList.toggle("alarm", alarm);
}

function showStatus() {
  const { page, error } = shown;
  const kept = page ? "\nThe curves are those of the last valid path." : "";
  document.body.classList.toggle("busy", asking);
  document.body.classList.toggle("failed", Boolean(error));
  byId("curves").setAttribute("aria-busy", asking);
  byId("error").hidden = !error;
  if (differs(byId("error"), error)) byId("error").textContent = error && error + kept;
  assign(byId("status"), { textContent: asking ? "Solving…" : error ? "Not solved." : page?.engine });
  for (const button of document.querySelectorAll("#check, [data-download], [data-job]")) {
    button.setAttribute("aria-disabled", Boolean(error || button.running));
  }
}

// Work on the present values waits for them, as a click may have just ended an entry.
export async function settled() {
  while (asking) await new Promise((done) => setTimeout(done, 20));
}

// A slow request on the present values.
export async function job(button, doing, name, changes) {
  if (button.running) return null;
  button.running = true;
  await settled();
  const { error } = shown;
  notice(error ? "Fix the error first." : doing, Boolean(error));
  showStatus();
  const answer = error ? null : await request(name, changes);
  button.running = false;
  showStatus();
  if (answer) notice(answer.error ?? "", true);
  return answer?.error ? null : answer;
}

export async function takeFiles(files) {
  for (const file of files) {
    if (file.size > start.largest) return notice(`${file.name} is over ${start.largest / 2 ** 20} MB. Drop a smaller file.`, true);
    for (const handler of dropHandlers) if (await handler(file)) break;
  }
}

// Another window may have made an edit, or a file may have been saved.
async function watch() {
  try {
    const known = stamp, now = await (await fetch("stamp")).json();
    if (now.stamp !== stamp && known === stamp && !asking) {
      stamp = now.stamp;
      const { revision } = settings, page = await update(!shown.error);
      if (page.revision && page.revision !== revision) notice("The path has been changed in another window or on disk.");
    }
    setTimeout(watch, WATCH_MS);
  } catch {
    shown.error = STOPPED;
    showStatus();
  }
}

export async function begin() {
  for (const kind of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(kind, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      byId("drop-here").hidden = kind !== "dragover";
      if (kind === "drop") takeFiles([...event.dataTransfer.files]);
    });
  }
  await update();
  watch();
}
