// Each area's observed over expected deaths, against its size, within the limits that chance allows.

import { INK, SOFT } from "#charts/colours.js";
import { framed, valueAxis } from "#charts/frame.js";
import { marksKey } from "#charts/marks.js";
import { hover, plain } from "#charts/text.js";
import { doubts, is } from "#data/judgement.js";
import { number } from "#words/numbers.js";

// Items have `expected`, `smr`, a label, a colour and a figure. `limits` are those of places.py.
export function funnel(items, limits, sides) {
  const dashes = ["6px,3px", "2px,3px"];
  const key = [
    ...sides,
    ...marksKey(items.map(item => ({ ...item.figure, lower: null }))),
    ...limits.map(({ level }, place) => ({
      label: `${+(100 * level).toFixed(2)}% limits`,
      mark: ["dash", "dot"][place],
      colour: SOFT,
    })),
  ];

  function at(width) {
    const sizes = items.map(item => item.expected);
    const [least, most] = [Math.min(...sizes) / 1.4, Math.max(...sizes) * 1.4];
    const reach = 1.15 * Math.max(0.15, ...items.map(item => Math.abs(item.smr - 1)));
    const curves = limits.flatMap(({ counts, sides: expected }, place) =>
      expected.map(x => ({
        mode: "lines",
        x,
        y: counts.map((count, step) => (x[step] > least / 10 ? count / x[step] : null)),
        hoverinfo: "skip",
        line: { color: SOFT, width: 1, dash: dashes[place] },
      })),
    );
    const points = (some, size, more) => ({
      mode: "markers",
      x: some.map(item => item.expected),
      y: some.map(item => item.smr),
      hoverinfo: "text",
      hovertext: some.map(item =>
        hover(
          item.label,
          `${number(item.smr, 2)} times the ${number(item.expected)} expected`,
          doubts(item.figure).join("; "),
        ),
      ),
      marker: {
        size,
        symbol: some.map(item => (is(item.figure, "provisional") ? "triangle-up" : "circle")),
        color: some.map(item => (is(item.figure, "unreliable") ? "#fff" : item.colour)),
        line: { width: 1, color: some.map(item => item.colour) },
      },
      ...more,
    });
    const chosen = items.filter(item => item.isChosen);
    const isRight = item => item.expected > Math.sqrt(least * most);
    const annotations = chosen.map(item => ({
      x: Math.log10(item.expected),
      y: item.smr,
      text: `<b>${plain(item.label)}</b>`,
      ax: isRight(item) ? -14 : 14,
      ay: item.smr > 1 + reach / 2 ? 26 : -26,
      xanchor: isRight(item) ? "right" : "left",
      arrowhead: 0,
      arrowwidth: 1,
      standoff: 6,
      bgcolor: "#ffffffd9",
    }));
    const one = { mode: "lines", x: [least, most], y: [1, 1], hoverinfo: "skip", line: { color: INK, width: 1 } };
    return framed([...curves, one, points(items, items.length > 300 ? 4 : 7, { opacity: 0.85 }), points(chosen, 12)], {
      width,
      height: 360,
      margin: { l: 54 },
      annotations,
      xaxis: valueAxis([least, most], width / 70, {
        axis: "Expected deaths (log scale)",
        log: true,
        range: [least, most].map(Math.log10),
      }),
      yaxis: valueAxis([], 7, { axis: "Observed over expected deaths", range: [Math.max(0, 1 - reach), 1 + reach] }),
    });
  }
  return { key, at, figures: items.map(item => item.figure) };
}
