// What is copied from the page takes its place, period, cause, caveats and source with it.

import { distinct } from "#basics.js";
import { byId, element } from "#page/elements.js";

addEventListener("copy", event => {
  const selection = getSelection();
  const parts = [...document.querySelectorAll("main [data-scope]")].filter(node => selection.containsNode(node, true));
  if (selection.isCollapsed || !parts.length) return;
  const about = `(${[...distinct(parts.map(node => node.dataset.scope)), byId("source").textContent].join(" ")})`;
  const copied = element("div", {}, selection.getRangeAt(0).cloneContents(), element("p", {}, about));
  event.clipboardData.setData("text/plain", `${selection.toString().trim()} ${about}`);
  event.clipboardData.setData("text/html", copied.innerHTML);
  event.preventDefault();
});
