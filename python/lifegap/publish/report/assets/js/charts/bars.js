// Signed bars, stacked: the parts of a difference.

import { has } from "#basics.js";
import { INK } from "#charts/colours.js";
import { edgeText, framed, rowsOf, valueAxis } from "#charts/frame.js";
import { hover, plain } from "#charts/text.js";
import { isKnown } from "#data/figures.js";
import { is, isLoose } from "#data/judgement.js";
import { capital } from "#words/names.js";
import { stated } from "#words/numbers.js";

// As on a map: hatched if unreliable, and dotted if hidden counts could move it.
const LOOKS = { unreliable: ["/", "unreliable"], hidden: [".", "estimated, as some counts are not known"] };
const lookOf = figure => (is(figure, "unreliable") ? "unreliable" : isLoose(figure) ? "hidden" : null);

// Each of `series` has a label, a colour and `get(item)`. An item's own `figure` says why it has no bar.
export function bars(items, series, { digits, ...options }) {
  function at(width) {
    const rows = rowsOf(items, width, { least: 19 });
    const traces = series.map(each => ({
      type: "bar",
      orientation: "h",
      width: 15 / rows.step,
      x: items.map(item => each.get(item).value ?? null),
      y: items.map((_, row) => row),
      marker: {
        color: each.colour,
        line: { color: "#fff", width: 0.5 },
        pattern: {
          shape: items.map(item => LOOKS[lookOf(each.get(item))]?.[0] ?? ""),
          fillmode: "overlay",
          fgcolor: "#fff",
          fgopacity: 0.9,
          size: 5,
        },
      },
      hoverinfo: "text",
      hovertext: items.map(item =>
        has(each.get(item).value) ? hover(item.label, each.label, stated(each.get(item), digits)) : "",
      ),
    }));
    const blanks = items.flatMap((item, y) =>
      isKnown(item.figure) ? [] : [{ y, text: `<i>${plain(item.figure.absence)}</i>` }],
    );
    const xaxis = { ...valueAxis([], width / 110, options), zeroline: true, zerolinecolor: INK };
    return framed([...traces, ...rows.traces, ...rows.top, edgeText(blanks, 0.01, "middle right")], {
      ...rows.layout(xaxis, { showgrid: false }),
      barmode: "relative",
    });
  }
  const figures = series.flatMap(each => items.map(each.get));
  const key = [
    ...(series.length > 1 ? series.map(({ label, colour }) => ({ label, colour, mark: "fill" })) : []),
    ...Object.entries(LOOKS)
      .filter(([look]) => figures.some(figure => lookOf(figure) === look))
      .map(([look, [, words]]) => ({ label: capital(words), look, colour: "#fff", mark: "pattern" })),
  ];
  return { at, key, figures };
}
