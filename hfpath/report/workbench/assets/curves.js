// The bar above the charts: the two ports, what is drawn, and the check in ngspice.

import { job, notice, onPage, settings, shown, update } from "./bench.js";
import { byId, fillList, fillSelect } from "./dom.js";
import { showCharts } from "./plots.js";

onPage((page, current) => {
  byId("ports").hidden = page.ports.length < 2;
  if (current) ["from", "to"].forEach((id, end) => fillSelect(byId(id), page.ports.map((name) => [name, name]), page.between[end]));
  for (const button of byId("quantities").children) button.setAttribute("aria-pressed", settings.curves.includes(button.value));
  byId("whole").hidden = !settings.band.length;
  fillList(byId("warnings"), page.warnings);
  showCharts(page);
});

const on = (id, kind, act) => byId(id).addEventListener(kind, act);
["from", "to"].forEach((id, end) =>
  on(id, "change", () => {
    const ports = [byId("from").value, byId("to").value];
    if (ports[0] === ports[1]) ports[1 - end] = shown.page.between[end];
    settings.ports = ports;
    update();
  }),
);
on("quantities", "click", ({ target: { value } }) => {
  if (!value) return;
  const others = settings.curves.filter((name) => name !== value);
  settings.curves = others.length < settings.curves.length ? others : [...others, value];
  update();
});
on("whole", "click", () => ((settings.band = []), update()));
on("hold", "click", () => {
  byId("hold").setAttribute("aria-pressed", (shown.held = !shown.held));
  settings.earlier = settings.shown;
  update();
});
on("check", "click", async () => {
  const asked = job(byId("check"), "Fitting the lines and running ngspice…", "check");
  if (!(await asked)) return;
  await update();
  if (!shown.page.checked) notice("The values have changed since the check began. Check again.");
});
