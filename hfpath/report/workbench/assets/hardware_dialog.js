// A dialog that stays open, and says why, when what it asks for is refused.

import { make, openDialog } from "./dom.js";

export const textBox = (value, properties = {}) =>
  make("input", { type: "text", spellcheck: false, autocomplete: "off", value, ...properties });

export const pushButton = (label, onclick, name = "") => make("button", { type: "button", onclick, name }, label);

// A bare number or band gets the unit.
export const withUnit = (text, unit) => (unit && /^[-+]?[\d.,]+(e[-+]?\d+|\s*-\s*[\d.,]+)?$/i.test(text) ? `${text} ${unit}` : text);

export function labelled(label, box, required = false) {
  const text = make("span", { className: required ? "required" : "" }, label);
  return make("div", { className: "entry-field" }, make("label", {}, text, box));
}

// submit() gives {value} or {error}. closed is a promise of that value, or of null.
export function openForm({ id, title, body, tools = [], action, submit, cancel = true }) {
  const refusal = make("p", { className: "refusal", role: "alert", hidden: true });
  const leave = cancel ? [pushButton("Cancel", () => dialog.close(), "cancel")] : [];
  const buttons = [...tools, make("span", { className: "spacer" }), ...leave, make("button", { className: "primary" }, action)];
  const form = make("form", {}, make("div", { className: "body" }, ...body), refusal, make("div", { className: "bar" }, ...buttons));
  const [dialog, gone] = openDialog(`hardware ${id}`, title, form);
  let result = null, waiting = false;
  const close = (value) => {
    result = value;
    dialog.close();
  };
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (waiting) return;
    waiting = true;
    const answer = await submit().finally(() => (waiting = false));
    refusal.hidden = !answer.error;
    refusal.textContent = answer.error ?? "";
    if (!answer.error) close(answer.value ?? null);
  });
  return { closed: gone.then(() => result), close, submit: () => form.requestSubmit() };
}
