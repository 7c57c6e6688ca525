// Makes the page from the address, whenever that changes.

import "#page/copying.js";
import "#page/printing.js";
import { mount, unmount } from "#charts/drawing.js";
import { forgetUnused } from "#data/store.js";
import { View } from "#data/view.js";
import { currentChoice } from "#page/address.js";
import { controls, heading } from "#page/controls.js";
import { byId, element, fill } from "#page/elements.js";
import { goTo, keepPlace } from "#page/position.js";
import { search } from "#page/search.js";
import { contents, pageOf } from "#page/topics.js";
import { scope } from "#words/scope.js";
import { explained } from "#words/terms.js";

const narrow = matchMedia("(max-width: 900px)");
let [turn, searched] = [0, null];

// Returns whether it was still the latest view when it was ready.
async function render() {
  const own = ++turn;
  const main = byId("sections");
  main.setAttribute("aria-busy", true);
  const view = await View.open(currentChoice());
  const page = await pageOf(view);
  if (own !== turn) return false;
  const restore = keepPlace();
  const { source, footnotes } = view.dataset.words;
  document.title = `${page.name}: ${scope(view).slice(0, -1)}`;
  fill(byId("heading"), heading(view));
  if (searched !== view.dataset) fill(byId("search"), search(view.dataset));
  fill(byId("controls"), controls(view, !narrow.matches || Boolean(byId("controls").querySelector("details[open]"))));
  fill(byId("contents"), contents(page, !narrow.matches));
  unmount();
  fill(main, page.nodes);
  const credits = [element("span", { id: "source" }, source), footnotes.map(text => ` ${text}`)];
  main.append(explained(main) || "", element("p", { className: "aside credits" }, credits));
  mount();
  restore();
  forgetUnused();
  if (searched) byId("status").textContent = `Showing ${page.name}: ${scope(view)}`;
  searched = view.dataset;
  main.setAttribute("aria-busy", false);
  return true;
}

// By a link, Back or Forward.
async function follow() {
  const isFirst = turn === 0;
  if (await render()) goTo(currentChoice().get("section"), !isFirst);
}

history.scrollRestoration = "manual";
addEventListener("popstate", follow);
addEventListener("choice", render);
narrow.addEventListener("change", () => {
  for (const node of document.querySelectorAll("#controls > details, #contents > details")) node.open = !narrow.matches;
});
// What takes the focus comes to rest below the controls, however many rows those take.
new ResizeObserver(() =>
  document.documentElement.style.setProperty("--controls", `${byId("controls").offsetHeight}px`),
).observe(byId("controls"));
byId("skip").addEventListener("click", () => byId("sections").focus());
follow();
