// Choosing a file, or dropping one.

import { h, setText } from "../parts/dom.js";
import { bytes } from "../parts/words.js";

const KINDS = "CSV, Excel, Parquet, an edge list, GraphML and most other graph formats. It may be compressed.";

/** `onFile` hears of each file that is chosen, or dropped anywhere on the page. `show` names one, or none. */
export function filePicker(onFile, signal, kinds = KINDS) {
  const [title, detail] = [h("strong"), h("small")];
  function take([file]) {
    if (file && !input.matches(":disabled")) onFile(file);
    // A browser says nothing when the file that the input holds is chosen again.
    input.value = "";
  }
  const input = h("input", { type: "file", "aria-label": "File", onchange: () => take(input.files) });
  const element = h("div", { class: "drop" }, input, title, detail);

  function onDrag(event) {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    element.classList.toggle("over", event.type === "dragover");
    if (event.type === "drop") take(event.dataTransfer.files);
  }
  for (const type of ["dragover", "dragleave", "drop"]) addEventListener(type, onDrag, { signal });

  function show(file) {
    setText(title, file?.name ?? "Choose a file, or drop one here");
    setText(detail, file ? `${bytes(file.size)}. Choose or drop another to start again.` : kinds);
    element.classList.toggle("chosen", Boolean(file));
  }
  return { element, show };
}
