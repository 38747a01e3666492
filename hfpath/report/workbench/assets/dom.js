// Users' text enters the page only as text. Only the server's drawings enter as markup.

export const byId = (id) => document.getElementById(id);

export function make(name, properties = {}, ...children) {
  const element = Object.assign(document.createElement(name), properties);
  element.append(...children);
  return element;
}

export const button = (text, onclick, className = "") => make("button", { type: "button", onclick, className }, text);

// Gives the dialog, and the promise of its return value.
export function openDialog(className, title, ...content) {
  const dialog = make("dialog", { className, ariaLabel: title }, make("h2", {}, title), ...content);
  const closed = new Promise((resolve) => dialog.addEventListener("close", () => (dialog.remove(), resolve(dialog.returnValue))));
  document.body.append(dialog);
  dialog.showModal();
  return [dialog, closed];
}

export function shape(name, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return element;
}

export function bytesOf(base64) {
  const text = atob(base64), bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

export function base64Of(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(";base64,")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

// Only what differs, since even an equal text has the browser lay out and paint again.
export function assign(element, properties) {
  for (const [key, value] of Object.entries(properties)) if (element[key] !== value) element[key] = value;
}

const lastDrawn = new WeakMap();

// Whether this differs from what the element last showed. Rebuilding it would lose the focus.
export function differs(element, content) {
  const text = JSON.stringify(content), changed = lastDrawn.get(element) !== text;
  lastDrawn.set(element, text);
  return changed;
}

// Each option is [value, label], or [value, label, group].
export function fillSelect(select, options, value) {
  if (differs(select, options)) {
    const groups = new Map([[undefined, select]]);
    select.replaceChildren();
    for (const [key, label, group] of options) {
      if (!groups.has(group)) groups.set(group, select.appendChild(make("optgroup", { label: group })));
      groups.get(group).append(make("option", { value: key }, label));
    }
  }
  assign(select, { value });
}

export function fillList(list, texts) {
  if (differs(list, texts)) list.replaceChildren(...texts.map((text) => make("li", {}, text)));
  list.hidden = !texts.length;
}

// Make groups of a drawing buttons. Each entry is [group, label, what a click does].
export function choosable(entries) {
  const boxes = entries.map(([group]) => group.getBBox()); // all first, or each costs a layout
  entries.forEach((entry, index) => asButton(...entry, boxes[index]));
}

function asButton(group, label, choose, box) {
  const room = 4;
  const area = { x: box.x - room, y: box.y - room, width: box.width + 2 * room, height: box.height + 2 * room };
  group.prepend(shape("rect", { class: "hit", ...area }));
  group.classList.add("choosable");
  group.ownerSVGElement.setAttribute("role", "group");
  for (const [key, value] of Object.entries({ tabindex: 0, role: "button", "aria-label": label })) {
    group.setAttribute(key, value);
  }
  const act = (event) => {
    event.preventDefault();
    event.stopPropagation();
    choose();
  };
  group.addEventListener("click", act);
  group.addEventListener("keydown", (event) => ["Enter", " "].includes(event.key) && act(event));
}
