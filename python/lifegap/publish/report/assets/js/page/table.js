// A figure's table. A column has a heading, what its cell shows, and the fields that it adds to the CSV.

import { has } from "#basics.js";
import { hasRange, isKnown } from "#data/figures.js";
import { doubts, status } from "#data/judgement.js";
import { element } from "#page/elements.js";
import { amount, interval, number } from "#words/numbers.js";

export const textColumn = (heading, get) => ({ heading, cell: row => get(row) ?? "", fields: [[heading, get]] });

export function numberColumn(heading, get, digits = 0, blank = "not known") {
  const cell = row => (has(get(row)) ? number(get(row), digits) : element("span", { className: "absent" }, blank));
  return { heading, cell, className: "number", fields: [[heading, get]] };
}

function figureCell(figure, digits) {
  if (!isKnown(figure)) return element("span", { className: "absent" }, figure.absence);
  const marks = doubts(figure);
  return [
    element("span", { className: marks.length ? "value doubtful" : "value" }, amount(figure, digits)),
    has(figure.lower) && [" ", element("span", { className: "limits" }, `(${interval(figure, digits)})`)],
    marks.map(words => [" ", element("span", { className: "tag" }, words)]),
  ];
}

// `digits` may depend on the row.
export function figureColumn(heading, get, digits) {
  const range = end => row => (hasRange(get(row)) ? get(row)[end] : null);
  return {
    heading,
    className: "number",
    figure: get,
    cell: row => figureCell(get(row), digits.call?.(null, row) ?? digits),
    fields: [
      [heading, row => (get(row).isCount && hasRange(get(row)) ? null : get(row).value)],
      [`${heading}: lower limit`, row => get(row).lower, true],
      [`${heading}: upper limit`, row => get(row).upper, true],
      [`${heading}: least`, range("min"), true],
      [`${heading}: most`, range("max"), true],
      [`${heading}: status`, row => status(get(row))],
    ],
  };
}

// The first column heads the rows. On a phone, a table of several others has a block for each row, and so
// needs its roles spelt out.
export function table(name, columns, rows) {
  const cell = (row, column, place) =>
    element(
      place ? "td" : "th",
      {
        className: column.className ?? "",
        ...(place ? { role: "cell", "data-heading": column.heading } : { role: "rowheader", scope: "row" }),
      },
      element("span", {}, column.cell(row)),
    );
  const heading = column =>
    element("th", { role: "columnheader", scope: "col", className: column.className ?? "" }, column.heading);
  const line = row =>
    element(
      "tr",
      { role: "row", className: row.isChosen ? "chosen" : "" },
      columns.map((column, place) => cell(row, column, place)),
    );
  return element(
    "div",
    { className: "scroll", tabIndex: 0, role: "group", "aria-label": `Table: ${name}` },
    element(
      "table",
      { role: "table", className: columns.length > 2 ? "wide" : "" },
      element("caption", { className: "unseen" }, name),
      element("thead", { role: "rowgroup" }, element("tr", { role: "row" }, columns.map(heading))),
      element("tbody", { role: "rowgroup" }, rows.map(line)),
    ),
  );
}
