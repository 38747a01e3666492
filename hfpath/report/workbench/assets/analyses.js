// A tab for each analysis, beside that of the curves, and the channels' margins above them all.

import { AnalysisForm } from "./analysis_form.js";
import { edit, notice, onPage, request, settled, shown } from "./bench.js";
import { byId, differs, make } from "./dom.js";
import { chartMenu, resultTablesMenu, tableMenu } from "./exports.js";

const CHANNELS = "channels";
const POLL_MS = 200;
const QUIET_MS = 300; // the margins wait until the values have rested so long
const panels = new Map();
const tabs = make("div", { id: "tabs", role: "tablist", ariaLabel: "Answers" });
const margins = make("div", { id: "margins", role: "status", hidden: true });
let open = "curves", polling, resting;

class Panel {
  constructor(kind) {
    this.kind = kind;
    this.status = {};
    this.form = new AnalysisForm();
    this.about = make("p", { className: "note" });
    this.run = make("button", { className: "run primary" }, "Run");
    this.cancel = make("button", { type: "button", className: "cancel", onclick: () => this.ask("analysis-cancel").then(() => this.run.focus()) }, "Cancel");
    this.meter = make("progress");
    this.doing = make("span", { className: "note doing" });
    this.error = make("p", { className: "refusal", role: "alert", hidden: true });
    this.take = make("button", { type: "button", className: "take primary", onclick: () => this.takeOver() });
    this.tables = make("span");
    this.remark = make("p", { className: "remark", role: "status" });
    this.result = make("div", { className: "result" });
    const bar = make("div", { className: "bar" }, this.run, this.cancel, this.meter, this.doing, make("span", { className: "spacer" }), this.take, this.tables);
    this.asking = make("form", { onsubmit: (event) => (event.preventDefault(), this.start()) }, this.form.element, bar);
    const parts = [this.about, this.asking, this.error, this.remark, this.result];
    this.element = make("div", { id: `analysis-${kind}`, className: "analysis", role: "tabpanel", hidden: true }, ...parts);
    this.show({});
  }

  async ask(name, more = {}) {
    const answer = await request(name, { kind: this.kind, ...more });
    if (answer.error) this.show({ ...this.status, running: false, error: answer.error });
    else showStatus(answer.analyses);
  }

  async start() {
    await settled();
    if (shown.page.error) return notice("Fix the error first.", true);
    await this.ask("analysis-start", { form: this.form.values });
  }

  async takeOver() {
    await edit("analysis-take", { kind: this.kind, number: this.number });
    this.run.focus();
  }

  async showForm() {
    const form = await request("analysis-form", { kind: this.kind });
    if (form.error) return;
    this.about.textContent = `${form.about} ${form.lacks}`;
    this.asking.hidden = Boolean(form.lacks);
    this.form.show(form.entries);
  }

  show(status) {
    const { running, progress, share, cancelled, error, number, outdated, taken } = (this.status = status);
    this.run.hidden = this.kind === CHANNELS && !cancelled; // the margins are found unasked
    this.cancel.hidden = this.meter.hidden = !running;
    if (share) this.meter.value = share;
    else this.meter.removeAttribute("value");
    this.doing.textContent = running ? progress || "Working…" : cancelled ? "Cancelled." : "";
    this.error.hidden = !error;
    if (differs(this.error, error ?? "")) this.error.textContent = error ?? "";
    const ready = Boolean(number) && number === this.number;
    this.take.hidden = !ready || !this.take.textContent || outdated || running;
    this.tables.hidden = this.result.hidden = !ready;
    this.result.classList.toggle("outdated", Boolean(outdated && !taken));
    const again = running || this.kind === CHANNELS ? "" : " Run it again.";
    const elsewhere = this.state !== shown.page?.state && (this.state ? `This is for the state ${this.state}.` : "This is for the path as described.");
    const remark = taken ? "Taken over. Undo takes it back." : outdated ? `Outdated: changes were made after this result.${again}` : elsewhere;
    this.remark.hidden = !ready || !remark;
    if (differs(this.remark, remark)) this.remark.textContent = remark || "";
    if (number && number !== this.wanted) this.fetchResult((this.wanted = number));
    if (this.kind === CHANNELS) showMargins(this);
  }

  async fetchResult() {
    const { kind } = this, found = await request("analysis-result", { kind });
    if (found.error) return;
    const { number } = found, first = !this.number;
    Object.assign(this, { number, state: found.state, margins: found.margins });
    this.take.textContent = found.take;
    this.tables.replaceChildren(resultTablesMenu(kind, number, found.tables));
    this.result.innerHTML = found.html;
    this.result.querySelectorAll("figcaption").forEach((caption, index) => {
      caption.append(chartMenu(() => ({ kind, number, index }), caption.textContent));
    });
    this.result.querySelectorAll(".table").forEach((holder, index) => {
      holder.before(make("div", { className: "table-tools" }, tableMenu(holder.querySelector("table"), `${kind} ${index + 1}`)));
    });
    this.show(this.status);
    if (kind !== CHANNELS && (first || open === kind)) this.asking.lastChild.scrollIntoView({ block: "start" });
  }
}

function showMargins({ status, number, margins: found = [] }) {
  const waiting = status.running || status.superseded;
  const none = status.error || (waiting ? "Finding the channels' margins…" : status.cancelled ? "The margins were not found: cancelled." : "");
  const rows = status.error ? [] : found;
  margins.hidden = !shown.page?.analyses.has_channel || open === CHANNELS || !(rows.length || none);
  margins.classList.toggle("outdated", Boolean(status.outdated || status.number !== number || shown.page?.error));
  if (!differs(margins, [rows, rows.length ? "" : none])) return;
  const row = ({ margin, works, lines }) =>
    make("div", { className: `channel ${works ? "works" : "fails"}` }, make("p", { className: "margin" }, margin), make("div", {}, ...lines.map((line) => make("p", {}, line))));
  margins.replaceChildren(...(rows.length ? rows.map(row) : [make("p", { className: "note" }, status.error ? `No margins: ${none}` : none)]));
}

function showStatus(all) {
  for (const [kind, panel] of panels) {
    panel.show(all[kind] ?? {});
    byId(`tab-${kind}`).classList.toggle("running", Boolean(panel.status.running));
  }
  clearTimeout(polling);
  if (Object.values(all).some((status) => status.running)) polling = setTimeout(poll, POLL_MS);
}

async function poll() {
  const answer = await request("analysis-status");
  if (!answer.error) showStatus(answer.analyses);
}

export async function showTab(kind) {
  open = kind;
  for (const tab of tabs.children) {
    tab.ariaSelected = tab.value === kind;
    tab.tabIndex = tab.value === kind ? 0 : -1;
  }
  byId("curves").classList.toggle("analysing", kind !== "curves");
  for (const panel of panels.values()) panel.element.hidden = panel.kind !== kind;
  showMargins(panels.get(CHANNELS));
  await panels.get(kind)?.showForm();
}

// Open a tab, fill in these entries, and run it.
export async function runAnalysis(kind, values) {
  await settled();
  await showTab(kind);
  panels.get(kind).form.set(values);
  await panels.get(kind).start();
}

function makeTabs(titles) {
  for (const [kind, title] of [["curves", "Curves"], ...titles]) {
    tabs.append(make("button", { id: `tab-${kind}`, role: "tab", value: kind, onclick: () => showTab(kind) }, title));
    if (kind !== "curves") panels.set(kind, new Panel(kind));
  }
  tabs.onkeydown = ({ key, target }) => {
    const next = { ArrowLeft: target.previousSibling ?? tabs.lastChild, ArrowRight: target.nextSibling ?? tabs.firstChild }[key];
    if (next) next.focus(), next.click();
  };
  byId("curves").prepend(tabs, margins);
  byId("curves").append(...[...panels.values()].map((panel) => panel.element));
  showTab(open);
}

onPage((page, current) => {
  if (!panels.size) makeTabs(page.analyses.titles);
  showStatus(page.analyses.status);
  clearTimeout(resting);
  if (!current || page.error) return;
  resting = setTimeout(() => {
    const budget = panels.get(CHANNELS), { superseded = true } = budget.status;
    if (page.analyses.has_channel && superseded) budget.start();
    panels.get(open)?.showForm();
  }, QUIET_MS);
});
