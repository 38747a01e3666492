// A new path, and adding, renaming, changing and removing elements from the diagram.

import { edit, notice, onPage, request, settings } from "./bench.js";
import { chooseItem, choosePlace, itemAt, onSubject, subject } from "./diagram.js";
import { button, byId, make, openDialog } from "./dom.js";
import { editElement } from "./element_form.js";
import { mayLeave } from "./files.js";

const refusal = () => make("p", { className: "refusal", role: "alert" });
const closing = (text, close) => make("div", { className: "buttons" }, button(text, close));

async function chooseStart(closeText) {
  const { paths, error } = await request("starting-paths");
  if (error) return notice(error, true);
  const cards = paths.map(({ name, summary, diagram }, number) => {
    const card = button("", () => (dialog.close(), edit("new", { number })), "start");
    card.append(make("b", {}, name), make("span", { innerHTML: diagram, ariaHidden: true }), make("span", {}, summary));
    return card;
  });
  const about = make("p", { className: "note" }, "Take the nearest one. Then change its values, and add or remove elements on the diagram.");
  const leave = closing(closeText, () => dialog.close());
  leave.prepend(button("Open a file…", () => (dialog.close(), byId("open").click())));
  const [dialog] = openDialog("starts", "Start a new path", about, make("div", { className: "cards" }, ...cards), leave);
}

async function add(chosenKey) {
  const { offers, key, error } = await request("additions", { key: chosenKey });
  if (error) return notice(error, true);
  const groups = new Map(), about = make("p", { className: "note about" }), why = refusal();
  let answer = null;
  for (const { word, label, summary, group } of offers) {
    if (!groups.has(group)) groups.set(group, make("div", { className: "chips", role: "group", ariaLabel: group }));
    const chip = button(label.replaceAll("-", " "), () => {
      why.textContent = "";
      answer = editElement({ action: "add", key, word }, (text) => (why.textContent = text), () => dialog.close());
    });
    chip.value = word;
    chip.onfocus = chip.onpointerenter = () => (about.textContent = summary);
    groups.get(group).append(chip);
  }
  const rows = [...groups].flatMap(([heading, chips]) => [make("h4", {}, heading), chips]);
  const [dialog, closed] = openDialog("additions", "Add", ...rows, about, why, closing("Cancel", () => dialog.close()));
  await closed;
  return answer;
}

// By action: its label, its keys on the diagram, and what it does to the element with a key.
const formOf = (action) => (key, refuse) => editElement({ action, key }, refuse);
const ACTIONS = {
  add: ["Add…", "Insert", add],
  rename: ["Rename…", "F2", formOf("rename")],
  change: ["Change…", "F4", formOf("change")],
  remove: ["Remove…", "Delete", formOf("remove")],
};

async function act(action) {
  const answer = await ACTIONS[action][2](subject().key);
  if (answer?.key.startsWith("site:")) choosePlace(answer.key.slice("site:".length));
}

// States, inner elements and unused types have no symbol, and are reached here.
async function showOutline() {
  const list = make("select", { size: 18, ariaLabel: "Elements" }), why = refusal();
  async function fill(key) {
    const { rows = [], error = "" } = await request("outline");
    why.textContent = error;
    list.replaceChildren(...rows.map((row) => make("option", { value: row.key }, "\u2003".repeat(row.depth) + row.label)));
    list.selectedIndex = Math.max(0, rows.findIndex((row) => row.key === key));
    list.focus();
  }
  async function run(action) {
    why.textContent = "";
    const answer = await ACTIONS[action][2](list.value, (text) => (why.textContent = text));
    if (answer) await fill(answer.key);
  }
  const buttons = Object.entries(ACTIONS).map(([action, [label, title]]) => Object.assign(button(label, () => run(action)), { value: action, title }));
  list.ondblclick = () => run("change");
  list.onkeydown = (event) => onKey(event, run);
  await fill(subject().key);
  const [dialog] = openDialog("outline", "All elements", list, make("div", { className: "bar" }, ...buttons), why, closing("Close", () => dialog.close()));
}

function onKey(event, run) {
  const action = Object.keys(ACTIONS).find((name) => ACTIONS[name][1] === event.key);
  if (action) event.preventDefault(), run(action);
}

function showMenu(event) {
  const item = itemAt(event.target);
  if (!item) return;
  event.preventDefault();
  chooseItem(item);
  const entries = Object.entries(ACTIONS).map(([action, [label, key]]) => {
    const entry = Object.assign(button(label, () => (dialog.close(), act(action))), { value: action });
    entry.append(make("kbd", {}, key));
    return entry;
  });
  const [dialog] = openDialog("menu", item.label, ...entries);
  dialog.style.left = `${Math.max(0, Math.min(event.clientX, innerWidth - dialog.offsetWidth))}px`;
  dialog.style.top = `${Math.max(0, Math.min(event.clientY, innerHeight - dialog.offsetHeight))}px`;
  dialog.onpointerdown = ({ target }) => target === dialog && dialog.close();
  dialog.onkeydown = ({ key }) => {
    const way = { ArrowDown: 1, ArrowUp: -1 }[key];
    if (way) entries.at((entries.indexOf(document.activeElement) + way) % entries.length).focus();
  };
}

const named = make("span", { id: "subject", className: "note" });
const tools = Object.entries(ACTIONS).map(([action, [label, title]]) => Object.assign(button(label, () => act(action)), { id: `${action}-element`, title }));
const all = Object.assign(button("All elements…", showOutline), { id: "all-elements", title: "With the states, and all that has no symbol" });
byId("diagram-tools").prepend(make("span", { className: "chips" }, ...tools, all), named);
onSubject((item) => (named.textContent = named.title = item.label));

byId("diagram").addEventListener("contextmenu", showMenu);
byId("diagram").addEventListener("keydown", (event) =>
  onKey(event, (action) => {
    const focused = itemAt(event.target);
    if (focused) chooseItem(focused);
    act(action);
  }),
);

const begin = async () => (await mayLeave()) && chooseStart("Cancel");
byId("file-tools").prepend(Object.assign(button("New…", begin), { id: "new" }));

// Started with no file, the page asks once. Unsaved work of an earlier run comes first.
onPage(async (page) => {
  if (settings.greeted) return;
  settings.greeted = true;
  if (page.blank && !(await request("unsaved-work")).offers?.length) chooseStart("Close");
});
