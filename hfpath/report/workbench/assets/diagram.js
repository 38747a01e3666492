// The one-line diagram. The server draws it; here its symbols become buttons.

import { choose, onPage, settings, shown } from "./bench.js";
import { reveal, rescale } from "./diagram_view.js";
import { byId, choosable, differs } from "./dom.js";

const holder = byId("diagram"), listeners = [];
let symbols = []; // each is [group, item]
// A place has no values, so it is chosen beside the item whose values are shown.
let place = null;

// What Add, Rename and Remove act on.
export const subject = () => place?.item ?? shown.page.items.find((item) => item.key === settings.selected) ?? shown.page.selected;
export const onSubject = (listener) => listeners.push(listener);

export function itemAt(element) {
  const group = element.closest?.(".choosable");
  return symbols.find(([each]) => each === group)?.[1];
}

export function chooseItem(item) {
  place = item.site ? { item, beside: settings.selected } : null;
  const answer = item.site ? null : choose(item.key);
  markChosen();
  return answer;
}

export function choosePlace(name) {
  const item = symbols.find(([, each]) => each.site === name)?.[1];
  if (item) chooseItem(item);
}

function itemOf({ dataset }, items) {
  if (dataset.site) return { key: `site:${dataset.site}`, label: `place ${dataset.site}`, site: dataset.site };
  const named = (name, ...kinds) => items.find((item) => item.name === name && kinds.includes(item.kind));
  const type = items.find((item) => item.name === dataset.component && item.equipment);
  const element = items.find((item) => item.name === dataset.element && !item.equipment && !["line", "branch", "cable"].includes(item.kind));
  return named(dataset.place, "place") ?? type ?? named(dataset.line, "line", "branch", "cable") ?? element;
}

function draw(page) {
  const focused = itemAt(document.activeElement), { scrollLeft, scrollTop } = holder;
  holder.innerHTML = page.diagram;
  rescale();
  holder.scrollTo(scrollLeft, scrollTop);
  const groups = [...holder.querySelectorAll("[data-place], [data-component], [data-line], [data-element], [data-site]")];
  symbols = groups.map((group) => [group, itemOf(group, page.items)]).filter(([, item]) => item);
  choosable(symbols.map(([group, item]) => [group, item.label, () => chooseItem(item)]));
  if (focused) (symbols.find(([, item]) => item.key === focused.key)?.[0] ?? holder).focus({ preventScroll: true });
}

function markChosen() {
  const { key, name, equipment } = subject();
  const isChosen = ([group, item]) => item.key === key || Boolean(equipment && group.dataset.component === name);
  for (const symbol of symbols) symbol[0].classList.toggle("chosen", isChosen(symbol));
  const first = symbols.find(isChosen)?.[0];
  if (differs(listeners, [key, Boolean(first)]) && first) reveal(first);
  for (const listener of listeners) listener(subject());
}

onPage((page) => {
  if (differs(holder, [page.diagram, page.items])) draw(page);
  if (place && (place.beside !== settings.selected || !symbols.some(([, item]) => item.key === place.item.key))) place = null;
  markChosen();
});
