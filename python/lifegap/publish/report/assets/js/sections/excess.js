// Deaths beyond those that the baseline predicts.

import { inOrder } from "#basics.js";
import { BLUE, ORANGE } from "#charts/colours.js";
import { lines } from "#charts/lines.js";
import { canJudge, isKnown, middle, scaled, side } from "#data/figures.js";
import { panels } from "#page/elements.js";
import { figure } from "#page/figure.js";
import { option, pickers } from "#page/pickers.js";
import { figureColumn, textColumn } from "#page/table.js";
import { along, anyKnown, breaks, byPeer, dotFigure, lacking } from "#sections/common.js";
import { ofOwn } from "#sections/ranks.js";
import { day, periodName, spoken } from "#words/names.js";
import { stated } from "#words/numbers.js";
import { say, scope } from "#words/scope.js";

const OPTIONS = { without: ["period"] };
const dates = row => `${day(row.starts_on)} to ${day(row.ends_on)}`;
const isPart = row => /part_of_year|partial_unexpected/.test(row.note_codes ?? "");
const nameOf = (view, row) =>
  row.span === "whole" ? dates(row) : `${periodName(view.dataset, row.period)}${isPart(row) ? " (in part)" : ""}`;

function clauseOf({ row, label, figure: excess, percent }) {
  const when = row.span === "whole" || isPart(row) ? `from ${dates(row)}` : `in ${spoken(label)}`;
  const sign = Math.sign(middle(excess)) || 1;
  const size = stated(scaled(excess, sign), 0, `${sign > 0 ? "more" : "fewer"} deaths than expected ${when}`);
  const share =
    isKnown(percent) && side(excess, 0)
      ? `, or ${stated({ ...scaled(percent, sign), codes: [], isModelled: false }, 1, "%", false)} ${sign > 0 ? "more" : "fewer"}`
      : "";
  const doubt = canJudge(excess) && !side(excess, 0) ? ", which is no clear difference" : "";
  return `there were ${size}${share}${doubt}`;
}

function observedFigure(view, items, height) {
  const points = get =>
    items.map(item => ({ x: Date.parse(item.row.starts_on) / 864e5, label: item.label, figure: get(item) }));
  const series = [
    {
      label: "Modelled: expected",
      colour: ORANGE,
      isCurve: true,
      dash: "dash",
      points: points(item => ({ ...item.expected, lower: null, upper: null })),
    },
    { label: "Observed", colour: BLUE, points: points(item => item.observed) },
  ];
  const isYearly =
    items.filter(item => item.row.starts_on.slice(0, 4) !== items[0].row.starts_on.slice(0, 4)).length > 30;
  const years = [...new Set(items.map(item => item.row.ends_on.slice(0, 4)))].map(label => ({
    label,
    x: Date.parse(`${label}-01-01`) / 864e5,
  }));
  return figure(view, {
    name: "Observed and expected deaths",
    scope: `${day(items[0].row.starts_on)} to ${day(items.at(-1).row.ends_on)} · ${scope(view, OPTIONS)}`,
    remark: `The baseline is ${items.find(item => item.row.baseline)?.row.baseline}. ${breaks(series.flatMap(each => each.points))}`,
    chart: lines(series, { digits: 0, axis: "Deaths", height, ticks: isYearly ? years : series[1].points }),
    rows: items,
    isBrief: Boolean(height),
    columns: [
      textColumn("Period", item => item.label),
      figureColumn("Observed", item => item.observed, 0),
      figureColumn("Expected", item => item.expected, 0),
      figureColumn("Excess", item => item.figure, 0),
    ],
  });
}

export function excess(view) {
  const modelled = (row, column) => view.estimate(row, column, { isModelled: true });
  const itemOf = row => ({
    row,
    label: nameOf(view, row),
    figure: modelled(row, "excess"),
    percent: modelled(row, "percent"),
    expected: modelled(row, "expected"),
    observed: view.estimate(row, "observed"),
  });
  const items = view
    .rows("excess_mortality", { period: null })
    .sort((a, b) => inOrder(a.starts_on, b.starts_on))
    .map(itemOf);
  if (!items.length) return { lack: view.whyNone("excess_mortality") };
  if (!anyKnown(items)) return lacking(items);
  const spanning = span => items.filter(item => item.row.span === span);
  const [periods, years, [whole]] = ["period", "year", "whole"].map(spanning);
  const shownYears = years.filter(item => !item.row.is_baseline && isKnown(item.figure)).reverse();
  const isOwn = item => item.row.period === view.labels.period;
  // The reader's own year, or else the latest whole one.
  shownYears.sort((a, b) => isOwn(b) - isOwn(a) || isPart(a.row) - isPart(b.row));
  const find = period => shownYears.find(item => item.row.period === period);
  const [year, chooser] = option(
    view,
    "excess.year",
    "Year",
    shownYears.map(item => item.row.period),
    period => find(period).label,
  );
  const said = [find(year), whole, periods.find(item => isOwn(item) && !item.row.is_baseline)]
    .filter(item => item && isKnown(item.figure))
    .filter((item, place, all) => all.findIndex(other => dates(other.row) === dates(item.row)) === place)
    .map(clauseOf);
  const sums = [
    ...years.map(item => ({ ...item, label: `${item.label}${item.row.is_baseline ? ", baseline" : ""}` })),
    ...(whole ? [whole] : []),
  ];
  const more = [
    figureColumn("Observed", item => item.observed, 0),
    figureColumn("Expected", item => item.expected, 0),
    figureColumn("Percent", item => item.percent, 1),
  ];
  const peers = byPeer(view, peer => {
    const where = { ...peer.where, period: null, span: "whole" };
    const row = view.row("excess_mortality", where);
    return { figure: row ? modelled(row, "percent") : view.whyNone("excess_mortality", peer.where) };
  });
  const drawn = items.filter(item => ["partial", periods.length ? "period" : "year"].includes(item.row.span));
  return {
    news: say(view, said[0], OPTIONS),
    picture: drawn.length > 1 && (() => observedFigure(view, drawn, 240)),
    findings: said.map((clause, place) => say(view, place ? clause : ofOwn(view, clause), OPTIONS)),
    body: [
      !shownYears.some(isOwn) && pickers(chooser),
      drawn.length > 1 && observedFigure(view, drawn),
      panels(
        anyKnown(sums) &&
          dotFigure(view, sums, {
            name: "Excess deaths by year",
            scope: scope(view, OPTIONS),
            of: "Span",
            digits: 0,
            axis: "Excess deaths",
            line: { value: 0 },
            more,
          }),
        whole &&
          peers.length > 1 &&
          anyKnown(peers) &&
          dotFigure(view, peers, {
            name: `Excess deaths, ${dates(whole.row)}`,
            scope: scope(view, along(view, OPTIONS)),
            digits: 1,
            axis: "Percent over the expected",
            line: { value: 0 },
          }),
      ),
    ],
  };
}
