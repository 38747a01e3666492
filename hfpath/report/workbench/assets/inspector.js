// The chosen element: its drawing, and the form of its values.

import { choose, edit, onPage, settings, shown, update } from "./bench.js";
import { assign, byId, choosable, differs, fillSelect, make } from "./dom.js";
import { showFields } from "./fields.js";

// gesture names a drag, or a key that is held down. begins is false as that goes on.
const change = (address, text, gesture, begins, more = {}) => edit("set", { values: { [address]: text }, gesture, ...more }, begins);

function showStates(page) {
  fillSelect(byId("state"), ["", ...page.states].map((name) => [name, name || "as described"]), settings.state);
  byId("state-choice").hidden = !page.states.length;
  byId("scope").hidden = !page.state;
  for (const button of byId("scope").querySelectorAll("button")) {
    button.setAttribute("aria-pressed", settings.only_state === (button.value === "state"));
  }
}

function showInspector(page, current) {
  const { selected, items } = page, focused = document.activeElement.closest?.(".field")?.dataset.address;
  fillSelect(byId("item"), items.map((item) => [item.key, item.label, item.group]), settings.selected || selected.key);
  assign(byId("about"), { textContent: selected.about });
  if (differs(byId("related"), selected.related)) {
    const within = byId("related").contains(document.activeElement);
    byId("related").replaceChildren(...selected.related.map((item) => make("button", { title: item.group, onclick: () => choose(item.key) }, item.label)));
    if (within) byId("item").focus();
  }
  const given = selected.fields.filter((field) => field.text), unset = selected.fields.filter((field) => !field.text);
  showFields(byId("fields"), given, current, change);
  showFields(byId("unset"), unset, current, change);
  byId("more").hidden = !unset.length;
  if (focused && document.activeElement === document.body) boxOf(focused)?.focus();
  byId("workpiece").classList.toggle("upright", ["line", "branch", "tower"].includes(selected.kind));
  if (differs(byId("drawings"), [selected.key, selected.drawings])) {
    byId("drawings").innerHTML = selected.drawings.join("");
    const buttons = [];
    for (const group of byId("drawings").querySelectorAll("[data-part]")) {
      const { part } = group.dataset, box = () => boxOf(`${selected.name}.${part}`);
      if (box()) buttons.push([group, part, () => (box().focus(), box().select())]);
    }
    // A wire leads from its line to its tower, and there to its own values.
    const towers = selected.related.filter((item) => item.kind === "tower");
    for (const group of byId("drawings").querySelectorAll("[data-wire]")) {
      const { wire } = group.dataset, own = given.find((field) => field.address.startsWith(`${selected.name}.${wire}.`));
      if (selected.kind === "tower" && own) buttons.push([group, `wire ${wire}`, () => boxOf(own.address).focus()]);
      else if (towers.length === 1) buttons.push([group, `wire ${wire}`, () => choose(towers[0].key)]);
    }
    choosable(buttons);
  }
  markPart();
}

const boxOf = (address) => [...document.querySelectorAll(".field")].find((row) => row.dataset.address === address)?.children[1];

function markPart() {
  const address = document.activeElement.closest?.(".field")?.dataset.address;
  for (const group of byId("drawings").querySelectorAll("[data-part]")) {
    group.classList.toggle("chosen", address === `${shown.page.selected.name}.${group.dataset.part}`);
  }
}

onPage(showStates);
onPage(showInspector);
byId("state").onchange = ({ target }) => ((settings.state = target.value), update(true));
byId("item").onchange = ({ target }) => choose(target.value);
for (const button of byId("scope").querySelectorAll("button")) {
  button.onclick = () => ((settings.only_state = button.value === "state"), update());
}
for (const kind of ["focusin", "focusout"]) byId("inspector").addEventListener(kind, markPart);
