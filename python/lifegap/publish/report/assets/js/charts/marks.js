// How a figure looks in any chart. A firm one is a dot on its interval. An unreliable one is hollow on a dotted line, a
// modelled one a diamond, a provisional one a triangle, and the range that hidden counts allow is a thick, pale bar.

import { groupBy, has } from "#basics.js";
import { SOFT } from "#charts/colours.js";
import { hasRange, isKnown, isRange } from "#data/figures.js";
import { is, isLoose } from "#data/judgement.js";

const isWeak = figure => is(figure, "unreliable");
const showsRange = figure => isLoose(figure) && hasRange(figure);
const symbolOf = figure => (is(figure, "modelled") ? "diamond" : is(figure, "provisional") ? "triangle-up" : null);

export const valuesOf = figure => [figure.value, figure.lower, figure.upper, figure.min, figure.max].filter(has);

// Points are { at, figure, colour, hover }. The figures run along the axis `along`. On a log axis, `floor` stands for 0.
export function marks(points, { along, symbol = "circle", size = 9, floor = -Infinity, thickness = 9, opacity = 1 }) {
  const across = along === "x" ? "y" : "x";
  const known = points.filter(point => isKnown(point.figure));
  const spans = (some, from, to) => ({
    [along]: some.flatMap(({ figure }) => [
      Math.max(floor, figure[from]),
      Math.max(floor, figure[to] ?? figure[from]),
      null,
    ]),
    [across]: some.flatMap(({ at }) => [at, at, null]),
  });
  const traces = [];
  for (const [color, own] of groupBy(known, point => point.colour)) {
    for (const [isDotted, some] of groupBy(
      own.filter(({ figure }) => has(figure.lower) && has(figure.upper)),
      ({ figure }) => isWeak(figure),
    )) {
      traces.push({
        ...spans(some, "lower", "upper"),
        mode: "lines",
        hoverinfo: "skip",
        opacity,
        line: { color, width: 1.6, dash: isDotted ? "2px,2px" : "solid" },
      });
    }
    const hidden = own.filter(({ figure }) => showsRange(figure));
    if (hidden.length)
      traces.push({
        ...spans(hidden, "min", "max"),
        mode: "lines",
        hoverinfo: "skip",
        opacity: 0.4,
        line: { color, width: thickness },
      });
    const ranges = own.filter(({ figure }) => isRange(figure));
    const text = ranges.flatMap(point => [point.hover, point.hover, ""]);
    const ends = { symbol: along === "x" ? "line-ns" : "line-ew", size: thickness - 2, line: { color, width: 1.5 } };
    if (ranges.length)
      traces.push({
        ...spans(ranges, "min", "max"),
        mode: "markers",
        marker: ends,
        hoverinfo: "text",
        text,
        cliponaxis: false,
      });
  }
  const given = known.filter(({ figure }) => has(figure.value) && figure.value >= floor);
  const marker = {
    size,
    symbol: given.map(
      point => (symbol === "circle" || is(point.figure, "modelled") ? symbolOf(point.figure) : null) ?? symbol,
    ),
    color: given.map(point => (isWeak(point.figure) ? "#fff" : point.colour)),
    line: { width: symbol === "line-ns" ? 2 : 1.5, color: given.map(point => point.colour) },
  };
  const places = { [along]: given.map(({ figure }) => figure.value), [across]: given.map(point => point.at) };
  return [
    ...traces,
    { ...places, mode: "markers", marker, cliponaxis: false, hoverinfo: "text", text: given.map(point => point.hover) },
  ];
}

export function floorOf(values, log) {
  return log
    ? values.reduce((least, value) => (value > 0 ? Math.min(least, value) : least), Infinity) / 1.3
    : -Infinity;
}

// The entries of the key for the marks that these figures have.
export function marksKey(figures) {
  const known = figures.filter(isKnown);
  const limited = known.find(figure => has(figure.lower));
  return [
    limited && { mark: "line", label: `${limited.confidence} interval` },
    known.some(figure => showsRange(figure) && !figure.isBounds) && {
      mark: "range",
      label: `Range that ${known.some(figure => is(figure, "pending")) ? "deaths of no known cause" : "hidden counts"} allow`,
    },
    known.some(figure => isWeak(figure) && !figure.isBounds) && { mark: "hollow", label: "Unreliable" },
    known.some(figure => is(figure, "modelled") && has(figure.value)) && { mark: "diamond", label: "Modelled" },
    known.some(figure => symbolOf(figure) === "triangle-up" && has(figure.value)) && {
      mark: "triangle-up",
      label: "Provisional",
    },
  ]
    .filter(Boolean)
    .map(entry => ({ ...entry, colour: SOFT }));
}
