// The files of the present path. They go to the browser only.

import { job, notice } from "./bench.js";
import { bytesOf, make } from "./dom.js";

async function download(button) {
  const file = await job(button, `Making the ${button.dataset.download}…`, button.dataset.download);
  if (!file) return;
  const href = URL.createObjectURL(new Blob([bytesOf(file.content)]));
  make("a", { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
  notice([`Downloaded ${file.name}.`, ...file.notes].join(" "));
}

for (const button of document.querySelectorAll("[data-download]")) button.onclick = () => download(button);
