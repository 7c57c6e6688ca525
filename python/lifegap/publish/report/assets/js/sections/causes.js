// Leading causes, within each list.

import { distinct, has, inOrder } from "#basics.js";
import { absent, apart, isKnown } from "#data/figures.js";
import { isRounded } from "#data/judgement.js";
import { aside } from "#page/elements.js";
import { option, pickers } from "#page/pickers.js";
import { numberColumn, textColumn } from "#page/table.js";
import { allCauses, dotFigure, lacking } from "#sections/common.js";
import { capital, either, levelName, listed, lower, ownSetting } from "#words/names.js";
import { briefly, number } from "#words/numbers.js";
import { say, scope } from "#words/scope.js";

const CHARTED = 15;
const ON_FIRST_SCREEN = 6;
const OPTIONS = { without: ["cause"] };

const rankOf = ({ row, figure }) =>
  !has(row.rank)
    ? figure.absence
    : has(row.rank_min) || has(row.rank_max)
      ? `${row.rank_min ?? row.rank} to ${row.rank_max ?? row.rank}`
      : `${row.rank}`;

// `what` is as in "the leading cause of death".
function leader(items, what, unit) {
  const firsts = items.filter(({ row }) => (row.rank_min ?? row.rank) === 1);
  if (items.every(item => item.figure.value === 0)) return `none of these causes had any ${unit}`;
  const reason = items.find(item => !isKnown(item.figure))?.figure.absence ?? "some causes are not known yet";
  if (!firsts.length) return `${what} is not shown (${reason})`;
  const [first] = firsts;
  const names = firsts.slice(0, 3).map(item => lower(item.label));
  if (firsts.length > 1 || first.row.rank_max > 1) return `${what} is not certain: it may be ${either(names)}`;
  const share = has(first.row.share) ? `, or ${number(first.row.share, isRounded(first.figure) ? 0 : 1)}% of all` : "";
  const size = isKnown(first.figure) ? `, with ${briefly(first.figure, 0, unit)}${share}` : "";
  const next = items.filter(({ row }) => [2, 3].includes(row.rank) && (row.rank_max ?? row.rank) <= 3);
  const rival = items.find(item => item !== first);
  const rest =
    rival && isKnown(rival.figure) && apart(first.figure, rival.figure) <= 0
      ? `. Its lead over ${lower(rival.label)} could be chance`
      : next.length > 0 && next[0].row.rank === 2
        ? `. Next came ${listed(next.map(item => lower(item.label)))}`
        : "";
  return `${what} was ${names[0]}${size}${rest}`;
}

// The lists that the group's causes are ranked in, the main one first, and a list's causes in order.
export function rankings(view) {
  const rows = view.rows("leading_causes", { cause: null });
  const lists = view.dataset.words.lists.filter(list => rows.some(row => (row.cause_list ?? "") === list.name));
  const ranked = (list, measure) =>
    rows
      .filter(row => (row.cause_list ?? "") === list?.name && row.measure === measure)
      // A rank that is open is shown as its range, at its best place.
      .map(row => ({ ...row, rank: row.rank ?? row.rank_min }))
      .sort((a, b) => (a.rank ?? 1e9) - (b.rank ?? 1e9) || inOrder(a.cause, b.cause))
      .map(row => ({
        row,
        label: levelName(view.dataset.axis("cause"), row.cause),
        isChosen: row.cause === view.labels.cause,
        figure: view.estimate(row, "value", { isCount: measure === "deaths" }),
      }));
  return { rows, lists, ranked };
}

export function causesFigure(view, items, words, most, isBrief, list) {
  const withRank = items.filter(item => has(item.row.rank));
  const leading = withRank.filter(item => item.row.rank <= most && item.figure.value !== 0).slice(0, most);
  const charted = items.filter(item => leading.includes(item) || item.isChosen || items.length <= most);
  const blank = items.length - withRank.length;
  if (!charted.length) return aside("No cause with any deaths has a rank that can be shown.");
  return dotFigure(view, items, {
    name: list?.is_special ? `${list.title}, by ${words}` : `Leading causes, by ${words}`,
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
      charted.length < items.length && !isBrief
        ? `The chart has ${charted.length} of the list's ${items.length} causes.${blank ? ` Of the rest, ${blank} have no rank (${distinct(items.slice(-blank).map(item => item.figure.absence)).join("; ")}).` : ""}`
        : "",
    more: [textColumn("Rank", rankOf), numberColumn("Share of all causes (%)", item => item.row.share, 1)],
  });
}

export function causes(view) {
  const { rows, lists, ranked } = rankings(view);
  if (!rows.length)
    return { lack: view.whyNone("leading_causes", view.rows("crude_rates").length ? {} : allCauses(view)) };
  const words = {
    deaths: "deaths",
    ypll: `years of life lost before ${view.settings.ypll_age}`,
    yll: "years of life lost",
  };
  const find = name => lists.find(each => each.name === name);
  const [name, listPicker] = option(
    view,
    "causes.list",
    "List",
    lists.map(each => each.name),
    each => find(each).title,
  );
  const list = find(name);
  const measures = Object.keys(words).filter(each => ranked(list, each).some(item => has(item.row.rank)));
  if (!measures.length) return { ...lacking(ranked(list, "deaths")), body: pickers(listPicker) };
  const [measure, measurePicker] = option(view, "causes.by", "Ranked by", measures, each => capital(words[each]));
  const items = ranked(list, measure);
  if (items.length < 2)
    return { lack: absent("nothing to rank", "A ranking needs two causes or more that do not overlap.") };
  const chosen = items.find(item => item.isChosen && has(item.row.rank));
  // A short list says nothing of the causes that it lacks.
  const isComplete = !list.is_special && list.causes.length >= CHARTED;
  const within = list.is_special
    ? ` in the list “${list.title}”`
    : isComplete
      ? ""
      : ` of the ${items.length} in the data`;
  const what =
    measure === "deaths"
      ? `the leading cause${within || " of death"}`
      : `the cause${within} with the most ${words[measure]}`;
  const standing =
    chosen && `${chosen.label} ranked ${rankOf(chosen)} of ${items.length} listed causes, by ${words[measure]}`;
  const clause = leader(items, what, measure === "deaths" ? "deaths" : "years");
  return {
    news: say(view, view.labels.cause === allCauses(view).cause ? clause : standing, OPTIONS),
    picture: () => causesFigure(view, items, words[measure], ON_FIRST_SCREEN, true, list),
    findings: [say(view, [ownSetting(view), clause].filter(Boolean).join(", "), OPTIONS), say(view, standing, OPTIONS)],
    body: [pickers(measurePicker, listPicker), causesFigure(view, items, words[measure], CHARTED, false, list)],
  };
}
