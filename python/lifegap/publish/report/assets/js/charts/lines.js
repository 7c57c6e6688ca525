// Figures along time or age. A line breaks where there is no estimate.

import { has } from "#basics.js";
import { GREY } from "#charts/colours.js";
import { axisTitle, BOTTOM, framed, rule, tickWidth, valueAxis } from "#charts/frame.js";
import { floorOf, marks, marksKey, valuesOf } from "#charts/marks.js";
import { hover, plain, widthOf } from "#charts/text.js";
import { middle } from "#data/figures.js";
import { stated } from "#words/numbers.js";

// As many of the labels as fit, counting back from the last.
function tickAxis(ticks, width) {
  const room = 16 + Math.max(...ticks.map(tick => widthOf(tick.label)));
  const least = ((ticks.at(-1).x - ticks[0].x) * room) / Math.max(room, width);
  const shown = [];
  for (const tick of ticks.toReversed()) if (!shown.length || shown.at(-1).x - tick.x >= least) shown.push(tick);
  return { tickvals: shown.map(tick => tick.x), ticktext: shown.map(tick => plain(tick.label)) };
}

// Where a line passes: through the estimate, or through a range so narrow that it looks like one.
function joint(figure, floor) {
  const value =
    figure.value ?? (has(figure.max) && figure.max - figure.min < 0.01 * figure.max ? middle(figure) : null);
  return has(value) && value >= floor ? value : null;
}

// A series has a label, a colour and points of { x, label, figure }. With `isCurve` it is a bare line, as for a fit.
// With `isUnjoined` it is marks alone. `ticks` are { x, label }.
export function lines(series, { digits, xAxis, line, ticks, height = 320, ...options }) {
  const marked = series.filter(each => !each.isCurve);
  const named = series.filter(each => each.label && series.length > 1);
  const key = [
    ...named.map(each => ({
      label: each.label,
      colour: each.colour,
      mark: each.isCurve ? (each.dash ?? "line") : "circle",
    })),
    ...marksKey(marked.flatMap(each => each.points.map(point => point.figure))),
  ];

  function at(width) {
    const values = series.flatMap(each => each.points.flatMap(point => valuesOf(point.figure)));
    const xs = series.flatMap(each => each.points.map(point => point.x));
    const floor = floorOf(values, options.log);
    const traces = series.flatMap(each => {
      const points = each.points.map(point => ({
        at: point.x,
        figure: point.figure,
        colour: each.colour,
        hover: hover(each.label, point.label, stated(point.figure, digits)),
      }));
      const isDense = points.length > width / 9;
      const joined = {
        mode: "lines",
        x: points.map(point => point.at),
        y: points.map(({ figure }) => joint(figure, floor)),
        line: { color: each.colour, width: isDense ? 1.3 : 2, dash: { dash: "6px,3px", dot: "2px,3px" }[each.dash] },
        hoverinfo: each.isCurve ? "text" : "skip",
        text: points.map(point => point.hover),
      };
      const dotted = each.isCurve
        ? []
        : marks(points, { along: "y", size: isDense ? 2 : 5, thickness: isDense ? 4 : 7, floor, opacity: 0.55 });
      return [...(each.isUnjoined ? [] : [joined]), ...dotted];
    });
    const margin = {
      l: 34 + tickWidth(values),
      r: ticks ? Math.max(14, widthOf(ticks.at(-1).label) / 2) : 14,
      b: xAxis ? BOTTOM + 4 : 28,
    };
    const baseline = {
      type: "linear",
      title: axisTitle(xAxis),
      showgrid: false,
      showline: true,
      linecolor: GREY,
      ticks: "outside",
      tickcolor: GREY,
    };
    return framed([...rule(line, Math.min(...xs), Math.max(...xs), false), ...traces], {
      width,
      height,
      margin,
      xaxis: { ...baseline, ...(ticks ? tickAxis(ticks, 0.88 * (width - margin.l - margin.r)) : {}) },
      yaxis: valueAxis(values, 7, options),
    });
  }
  return { key, at, figures: marked.flatMap(each => each.points.map(point => point.figure)) };
}
