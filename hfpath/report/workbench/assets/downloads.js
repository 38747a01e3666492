// The files of the present path. They go to the browser only.

import { job, onPage } from "./bench.js";
import { differs } from "./dom.js";
import { menu, saveFile } from "./exports.js";

async function download(button, given) {
  const file = await job(button, `Making the ${button.dataset.download}…`, button.dataset.download, given);
  if (file) saveFile(file);
}

for (const button of document.querySelectorAll("[data-download]")) button.onclick = () => download(button);

// With more ports than two, the Touchstone file has either the chosen two or all.
const touchstone = document.querySelector('[data-download="touchstone"]');
let choice;
onPage(({ ports, between }) => {
  if (!differs(touchstone, [ports.length, between])) return;
  choice?.remove();
  touchstone.hidden = ports.length > 2;
  if (!touchstone.hidden) return;
  choice = menu("Touchstone", "two ports or all", [
    [`Only ${between.join(" and ")}`, () => download(touchstone, { two_ports: true })],
    [`All ${ports.length} ports`, () => download(touchstone)],
  ]);
  touchstone.after(choice);
});
