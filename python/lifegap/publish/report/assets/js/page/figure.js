// A chart with its caption, key, notes, table and downloads.

import { distinct, groupBy } from "#basics.js";
import { holder } from "#charts/drawing.js";
import { keyList } from "#charts/key.js";
import { picture, png } from "#charts/pictures.js";
import { isKnown } from "#data/figures.js";
import { DOUBTS, judgement, notesOf } from "#data/judgement.js";
import { csv, save } from "#page/downloads.js";
import { button, element, folded } from "#page/elements.js";
import { table } from "#page/table.js";
import { someOf } from "#words/names.js";
import { beyondHeading } from "#words/scope.js";

const MOST_NOTES = 3;

const notesOfRow = (columns, row) =>
  distinct(columns.flatMap(column => (column.figure ? notesOf(column.figure(row)) : [])));

// Each note once, the commonest first, with the rows that it is about where those are few.
function notes(columns, rows) {
  const nameOf = columns[0].fields[0][1];
  const found = groupBy(
    rows.flatMap(row => notesOfRow(columns, row).map(note => ({ note, name: nameOf(row) }))),
    each => each.note,
  );
  return [...found]
    .sort((a, b) => b[1].length - a[1].length)
    .map(([note, about]) => {
      const names = distinct(about.map(each => each.name));
      const isOfWholeRows = rows.filter(row => names.includes(nameOf(row))).length === about.length;
      if (about.length === rows.length) return { note, line: note };
      return { note, line: `${isOfWholeRows && names.length < 4 ? someOf(names) : "For some figures"}: ${note}` };
    });
}

// The doubts of a chart's figures, in the words that sentences and tables have for them.
function tagsOf({ figures }) {
  const judged = figures.filter(isKnown).map(judgement);
  return Object.entries(DOUBTS)
    .filter(([doubt]) => judged.some(each => each.includes(doubt)))
    .map(([doubt, words]) => (judged.every(each => each.includes(doubt)) ? words : `in part: ${words}`));
}

// Without a `chart` it is a table alone. `remark` says how to read it. A brief one shows its notes only when it is saved.
export function figure(view, { name, scope, remark, chart, columns, rows, isBrief = false }) {
  const { source } = view.dataset.words;
  const noted = ["Note", row => notesOfRow(columns, row).join(" ") || null, true];
  const [said, tags] = [notes(columns, rows), chart ? tagsOf(chart) : []];
  const caption = [scope, remark].filter(Boolean).join(" ");
  const saver = (suffix, make) =>
    button(suffix.toUpperCase(), async () => save(await make(), `${name} ${scope}`, suffix), {
      "aria-label": `${suffix.toUpperCase()}: save ${name}`,
    });
  const drawn = () =>
    picture(chart, {
      name: tags.length ? `${name} (${tags.join("; ")})` : name,
      caption,
      notes: said.map(each => each.line),
      source,
    });
  const shown = () =>
    table(
      name,
      said.length > MOST_NOTES && !isBrief
        ? [...columns, { heading: "Note", className: "remark", cell: noted[1] }]
        : columns,
      rows,
    );
  const fields = [...columns.flatMap(column => column.fields), noted, ["Scope", () => scope], ["Source", () => source]];
  return element(
    "figure",
    { "data-scope": scope },
    element(
      "figcaption",
      {},
      element("h3", {}, name),
      element(
        "p",
        {},
        tags.map(words => [element("span", { className: "tag" }, words), " "]),
        [beyondHeading(view, scope), remark].filter(Boolean).join(" "),
      ),
    ),
    chart
      ? [keyList(chart.key), holder(chart, `Chart: ${name}. ${caption} Its figures are in the table that follows.`)]
      : shown(),
    !isBrief &&
      said.slice(0, MOST_NOTES).map(({ note, line }) => element("p", { className: "note", "data-note": note }, line)),
    element(
      "div",
      { className: "tools" },
      chart && folded(["Table", element("span", { className: "unseen" }, `: ${name}`)], shown),
      element(
        "div",
        { className: "savers" },
        saver("csv", () => csv(fields, rows)),
        chart && [saver("png", async () => png(await drawn())), saver("svg", async () => (await drawn()).blob)],
      ),
    ),
  );
}
