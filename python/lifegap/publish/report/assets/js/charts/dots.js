// A row for each item, with its figures as dots and in words.

import { has } from "#basics.js";
import { BLUE, GREY, INK, SOFT } from "#charts/colours.js";
import { edgeText, framed, rowsOf, rule, tickWidth, valueAxis } from "#charts/frame.js";
import { floorOf, marks, marksKey, valuesOf } from "#charts/marks.js";
import { hover, plain, widthOf } from "#charts/text.js";
import { isKnown } from "#data/figures.js";
import { judgement } from "#data/judgement.js";
import { amount, stated } from "#words/numbers.js";

// Each of `series` has `get(item)`, and may have a name, a symbol and a colour. `line` is { value, label }.
export function dots(items, { series = [{ get: item => item.figure }], digits, line, legend = [], ...options }) {
  const figures = series.flatMap(each => items.map(each.get));
  const stacked = series.filter(each => !each.isCentred);
  const shiftOf = each => (each.isCentred ? 0 : stacked.indexOf(each) - (stacked.length - 1) / 2);
  const key = [
    ...series
      .filter(each => each.name)
      .map(each => ({ label: each.name, mark: each.mark ?? each.symbol ?? "circle", colour: each.colour ?? INK })),
    ...legend,
    ...marksKey(figures),
    ...(has(line?.value) && line.label ? [{ label: line.label, mark: "dot", colour: GREY }] : []),
  ];

  function at(width) {
    const values = [...figures.flatMap(valuesOf), ...(has(line?.value) ? [line.value] : [])];
    const size = stacked.length > 1 ? 11 : 12;
    const textOf = (each, item) =>
      isKnown(each.get(item)) ? `${amount(each.get(item), digits)}${item.beside ? `  ·  ${item.beside}` : ""}` : "";
    const right = 18 + Math.max(0, ...stacked.flatMap(each => items.map(item => widthOf(textOf(each, item), size))));
    const rows = rowsOf(items, width, {
      least: Math.max(19, 13 * stacked.length + (items.length < 13 ? 12 : 4)),
      right,
    });
    const offset = each => (shiftOf(each) * 12) / rows.step;
    const traces = series.flatMap(each => {
      const points = items.map((item, row) => {
        const figure = each.get(item);
        return {
          at: row + offset(each),
          figure,
          colour: each.colour ?? item.colour ?? BLUE,
          hover: hover(item.label, each.name, stated(figure, digits)),
        };
      });
      return marks(points, {
        along: "x",
        symbol: each.symbol,
        size: each.size ?? 8,
        floor: floorOf(values, options.log),
      });
    });
    const absences = items.flatMap((item, row) => {
      const blank = stacked.filter(each => !isKnown(each.get(item)));
      const said = (each, y, name) => ({
        y,
        text: `<i>${plain(`${name ? `${name}: ` : ""}${each.get(item).absence}`)}</i>`,
      });
      return blank.length && blank.length === stacked.length
        ? [said(blank[0], row)]
        : blank.map(each => said(each, row + offset(each), each.name));
    });
    const isFirm = figure => !judgement(figure).length;
    // Above a row there is room for one figure only.
    const numbers = stacked
      .slice(0, rows.isAbove ? 1 : undefined)
      .flatMap(each =>
        items.map((item, row) => ({
          y: row + (rows.isAbove ? -rows.lift : offset(each)),
          text: isFirm(each.get(item)) ? `  ${textOf(each, item)}` : `  <i>${textOf(each, item)}</i>`,
        })),
      );
    return framed(
      [
        ...rule(line?.value, ...rows.range, true),
        ...traces,
        ...rows.traces,
        ...rows.top,
        edgeText(absences, 0.01, "middle right"),
        edgeText(numbers, 1, rows.isAbove ? "middle left" : "middle right", SOFT, size),
      ],
      rows.layout(valueAxis(values, rows.room / (tickWidth(values) + 8), options)),
    );
  }
  return { key, at, figures };
}
