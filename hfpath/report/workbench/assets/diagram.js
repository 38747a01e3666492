// The one-line diagram. The server draws it; here its symbols become buttons.

import { choose, onPage, shown } from "./bench.js";
import { byId, choosable, differs } from "./dom.js";

function itemOf({ dataset }) {
  const { page } = shown;
  const named = (name, ...kinds) => page.items.find((item) => item.name === name && kinds.includes(item.kind));
  const type = page.items.find((item) => item.name === dataset.component && item.equipment);
  const element = page.items.find((item) => item.name === dataset.element && !item.equipment);
  return named(dataset.place, "place") ?? type ?? named(dataset.line, "line", "branch", "cable") ?? element;
}

function showDiagram(page) {
  const holder = byId("diagram"), groups = () => [...holder.querySelectorAll("[data-place], [data-component], [data-line], [data-element]")];
  if (differs(holder, page.diagram)) {
    const focused = groups().indexOf(document.activeElement);
    holder.innerHTML = page.diagram;
    const known = groups().map((group) => [group, itemOf(group)]).filter(([, item]) => item);
    choosable(known.map(([group, item]) => [group, item.label, () => choose(item.key)]));
    groups()[focused]?.focus();
  }
  const { key, name, equipment } = page.selected;
  for (const group of groups()) {
    group.classList.toggle("chosen", itemOf(group)?.key === key || (equipment && group.dataset.component === name));
  }
}

onPage(showDiagram);
