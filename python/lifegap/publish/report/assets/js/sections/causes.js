// Leading causes, within each list.

import { distinct, groupBy, has, inOrder } from "#basics.js";
import { absent, apart, isKnown } from "#data/figures.js";
import { aside } from "#page/elements.js";
import { option, pickers } from "#page/pickers.js";
import { numberColumn, textColumn } from "#page/table.js";
import { allCauses, dotFigure, lacking } from "#sections/common.js";
import { capital, listed } from "#words/names.js";
import { number, stated } from "#words/numbers.js";
import { say, scope } from "#words/scope.js";

const CHARTED = 15;
const OPTIONS = { without: ["cause"] };

const rankOf = ({ row, figure }) =>
  !has(row.rank)
    ? figure.absence
    : has(row.rank_min) || has(row.rank_max)
      ? `${row.rank_min ?? row.rank} to ${row.rank_max ?? row.rank}`
      : `${row.rank}`;

function leader(items, words) {
  const firsts = items.filter(({ row }) => (row.rank_min ?? row.rank) === 1);
  if (items.every(item => item.figure.value === 0)) return `none of the listed causes had any ${words}`;
  const reason = items.find(item => !isKnown(item.figure))?.figure.absence ?? "some causes are pending";
  if (!firsts.length) return `the listed cause with the most ${words} is not shown (${reason})`;
  const [first] = firsts;
  if (firsts.length > 1 || first.row.rank_max > 1)
    return `the listed cause with the most ${words} is not certain: ${firsts.length > 1 ? `${listed(firsts.slice(0, 3).map(item => item.label))} are tied or in doubt` : `it may be ${first.label}`}`;
  const size = isKnown(first.figure)
    ? `: ${stated(first.figure, 0, "", false)}${has(first.row.share) ? `, or ${number(first.row.share, first.figure.codes.includes("rounded") ? 0 : 1)}% of all` : ""}`
    : "";
  const next = items.find(item => item !== first);
  return `of the listed causes, ${first.label} had the most ${words}${size}${next && apart(first.figure, next.figure) <= 0 ? ", though it is not clearly ahead of the next" : ""}`;
}

// The lists that the group's causes are ranked in, the longest first, and a list's causes in order.
export function rankings(view) {
  const rows = view.rows("leading_causes", { cause: null });
  const lists = [...groupBy(rows, row => row.cause_list ?? "")]
    .sort((a, b) => b[1].length - a[1].length)
    .map(([name]) => name);
  const ranked = (list, measure) =>
    rows
      .filter(row => (row.cause_list ?? "") === list && row.measure === measure)
      // A rank that is open is shown as its range, at its best place.
      .map(row => ({ ...row, rank: row.rank ?? row.rank_min }))
      .sort((a, b) => (a.rank ?? 1e9) - (b.rank ?? 1e9) || inOrder(a.cause, b.cause))
      .map(row => ({
        row,
        label: row.cause,
        isChosen: row.cause === view.labels.cause,
        figure: view.estimate(row, "value"),
      }));
  return { rows, lists, ranked };
}

export function causesFigure(view, items, words, most, isBrief) {
  const withRank = items.filter(item => has(item.row.rank));
  const leading = withRank.filter(item => item.row.rank <= most && item.figure.value !== 0).slice(0, most);
  const charted = items.filter(item => leading.includes(item) || item.isChosen || items.length <= most);
  const blank = items.length - withRank.length;
  if (!charted.length) return aside("No cause with any deaths has a rank that can be shown.");
  return dotFigure(view, items, {
    name: `Leading causes, by ${words}`,
    of: "Cause",
    digits: 0,
    axis: capital(words),
    zero: true,
    isBrief,
    charted: charted.map(item => ({
      ...item,
      label: has(item.row.rank) ? `${rankOf(item)}. ${item.label}` : item.label,
    })),
    scope: scope(view, OPTIONS),
    remark:
      charted.length < items.length
        ? `The chart has ${charted.length} of the list's ${items.length} causes.${blank ? ` Of the rest, ${blank} have no rank (${distinct(items.slice(-blank).map(item => item.figure.absence)).join("; ")}).` : ""}`
        : "",
    more: [textColumn("Rank", rankOf), numberColumn("Share of all causes (%)", item => item.row.share, 1)],
  });
}

export function causes(view) {
  const { rows, lists, ranked } = rankings(view);
  if (!rows.length)
    return { lack: view.whyNone("leading_causes", view.rows("crude_rates").length ? {} : allCauses(view)) };
  const words = { deaths: "deaths", ypll: `years lost before ${view.settings.ypll_age}`, yll: "years of life lost" };
  const own = rows.find(row => row.cause === view.labels.cause)?.cause_list;
  const [list, listPicker] = option(view, "causes.list", "List", distinct([...(own ? [own] : []), ...lists]));
  const measures = Object.keys(words).filter(each => ranked(list, each).some(item => has(item.row.rank)));
  if (!measures.length) return { ...lacking(ranked(list, "deaths")), body: pickers(listPicker) };
  const [measure, measurePicker] = option(view, "causes.by", "Ranked by", measures, each => capital(words[each]));
  const items = ranked(list, measure);
  if (items.length < 2)
    return { lack: absent("nothing to rank", "A ranking needs two causes or more that do not overlap.") };
  const chosen = items.find(item => item.isChosen && has(item.row.rank));
  return {
    isNews: true,
    findings: [
      say(view, leader(items, words[measure]), OPTIONS),
      chosen &&
        say(
          view,
          `${chosen.label} ranked ${rankOf(chosen)} of ${items.length} listed causes by ${words[measure]}`,
          OPTIONS,
        ),
    ],
    body: [pickers(measurePicker, listPicker), causesFigure(view, items, words[measure], CHARTED)],
  };
}
