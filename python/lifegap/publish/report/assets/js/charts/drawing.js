// Draws each chart as it comes into view.
// A chart has a `key`, and `at(width)`, which gives its `height` and either Plotly's `traces` and `layout`, or `svg()`.

import { element } from "#page/elements.js";

const holders = () => [...document.querySelectorAll(".chart")];

export const holder = (chart, label) => element("div", { className: "chart", role: "img", "aria-label": label, chart });

function draw(node) {
  watcher.unobserve(node);
  if (node.drawnAt === node.plannedAt) return;
  node.drawnAt = node.plannedAt;
  const { traces, layout, svg } = node.plan;
  if (svg) node.replaceChildren(svg());
  else Plotly.newPlot(node, traces, layout, { displayModeBar: false });
}

const watcher = new IntersectionObserver(
  entries => {
    for (const entry of entries) if (entry.isIntersecting && entry.target.isConnected) draw(entry.target);
  },
  { rootMargin: "400px" },
);

// Each takes its room at once, so that nothing moves as the reader scrolls.
export function mount() {
  for (const [node, width] of holders().map(each => [each, each.clientWidth])) {
    if (width > 0 && width !== node.plannedAt) {
      Object.assign(node, { plan: node.chart.at(width), plannedAt: width });
      node.style.height = `${node.plan.height}px`;
      node.style.setProperty("--height", node.plan.height);
    }
    watcher.observe(node);
  }
}

export function drawAll() {
  mount();
  holders().forEach(draw);
}

export function unmount() {
  watcher.disconnect();
  for (const node of holders()) if (node.data) Plotly.purge(node);
}

addEventListener("resize", mount);
