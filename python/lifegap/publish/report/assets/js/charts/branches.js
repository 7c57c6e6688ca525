// A tree whose every depth is a row, and whose nodes lie along the axis of their figures.

import { groupBy, has } from "#basics.js";
import { PALE } from "#charts/colours.js";
import { framed, rowsOf, valueAxis } from "#charts/frame.js";
import { marks, marksKey } from "#charts/marks.js";
import { hover } from "#charts/text.js";
import { stated } from "#words/numbers.js";

const SYMBOLS = ["circle", "circle", "square"];

// Nodes are { depth, figure, label, level, colour, parent }, and `depths` names the rows.
export function branches(nodes, depths, options) {
  const kinds = [...groupBy(nodes, node => `${node.depth} ${node.level}`).values()];
  const symbolOf = ([node]) => SYMBOLS[node.depth % SYMBOLS.length];
  // Intervals would hide the branches. The table has them.
  const bare = node => ({ ...node.figure, lower: null, upper: null });

  // Each level has a line of its own within its row, so that a crowded row does not run together.
  function heightOf(node) {
    const own = kinds.filter(([first]) => first.depth === node.depth);
    return node.depth + ((own.findIndex(kind => kind.includes(node)) + 0.5) / own.length - 0.5) * 0.6;
  }

  function at(width) {
    const linked = nodes.filter(node => has(node.figure.value) && has(node.parent?.figure.value));
    const rows = rowsOf(
      depths.map(label => ({ label })),
      width,
      { least: 76 },
    );
    const links = {
      mode: "lines",
      hoverinfo: "skip",
      line: { color: PALE, width: 1 },
      x: linked.flatMap(node => [node.parent.figure.value, node.figure.value, null]),
      y: linked.flatMap(node => [heightOf(node.parent), heightOf(node), null]),
    };
    const point = node => ({
      at: heightOf(node),
      figure: bare(node),
      colour: node.colour,
      hover: hover(node.label, stated(node.figure, 1)),
    });
    const traces = kinds.flatMap(kind =>
      marks(kind.map(point), { along: "x", symbol: symbolOf(kind), size: width < 480 ? 5 : 8 }),
    );
    return framed(
      [links, ...traces, ...rows.traces],
      rows.layout(valueAxis([], width / 90, options), { showgrid: false }),
    );
  }
  const levels = kinds
    .filter(([node]) => node.depth)
    .map(kind => ({ label: kind[0].level, colour: kind[0].colour, mark: symbolOf(kind) }));
  return { at, figures: nodes.map(node => node.figure), key: [...levels, ...marksKey(nodes.map(bare))] };
}
