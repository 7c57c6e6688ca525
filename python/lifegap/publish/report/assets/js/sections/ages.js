// Rates by age: between the compared levels, and over time.

import { distinct, groupBy, has } from "#basics.js";
import { nthColour } from "#charts/colours.js";
import { lines } from "#charts/lines.js";
import { absent, apart, canJudge, isKnown } from "#data/figures.js";
import { panels } from "#page/elements.js";
import { figure } from "#page/figure.js";
import { figureColumn, textColumn } from "#page/table.js";
import { along, anyKnown, breaks, byPeer, comparedHeading, lacking, periodName, ticksOf } from "#sections/common.js";
import { extremes } from "#words/claims.js";
import { spoken } from "#words/names.js";
import { ages, counted, number } from "#words/numbers.js";
import { say, scope } from "#words/scope.js";

const AXIS = { digits: 1, axis: "Deaths per 100,000 (log scale)", log: true };
const MOST_BANDS = 8;

function pointsOf(view, where) {
  return view
    .rows("age_specific_rates", where)
    .filter(row => has(row.age_from))
    .sort((a, b) => a.age_from - b.age_from)
    .map(row => ({
      x: has(row.age_to) ? (row.age_from + row.age_to) / 2 : row.age_from + 5,
      label: `Ages ${ages(row)}`,
      ages: ages(row),
      figure: view.estimate(row, "rate"),
    }));
}

function finding(view, drawn) {
  const [own, theirs] = [view.focus, view.reference].map(peer => drawn.find(each => each.peer === peer));
  const pairs = (own?.points ?? [])
    .map(point => [point.figure, theirs?.points.find(other => other.ages === point.ages)?.figure])
    .filter(pair => pair[1] && pair.every(canJudge));
  if (own === theirs || !pairs.length) {
    const first = own ?? drawn[0];
    return say(
      view,
      extremes(first.points, `the death rate of ${spoken(first.label)}`, view.measures.crude_rate),
      along(view),
    );
  }
  const count = sign => number(pairs.filter(pair => apart(...pair) === sign).length);
  const clause = `the death rate of ${spoken(own.label)} was clearly above that of ${spoken(theirs.label)} in ${count(1)} of the ${counted(pairs.length, "age band")}, and clearly below it in ${count(-1)}; in any others, the deaths are too few or too alike to tell`;
  return say(view, clause, along(view));
}

function overTime(view) {
  const ticks = ticksOf(view, view.dataset.periodsLike(view.labels.period));
  const found = ticks.map(tick => pointsOf(view, { period: tick.label }));
  const bands = [
    ...groupBy(
      found.flat().filter(point => isKnown(point.figure)),
      point => point.ages,
    ).values(),
  ]
    .filter(same => same.length > 1)
    .sort((a, b) => a[0].x - b[0].x);
  if (bands.length < 2) return null;
  const series = bands.map(([{ label, ages: band }]) => ({
    label,
    points: ticks.map((tick, place) => ({
      x: tick.x,
      label: periodName(view, tick.label),
      band,
      figure:
        found[place].find(point => point.ages === band)?.figure ??
        (found[place].length
          ? absent("in other age bands")
          : view.whyNone("age_specific_rates", { period: tick.label })),
    })),
  }));
  const step = Math.ceil(series.length / MOST_BANDS);
  const drawn = series
    .filter((_, place) => (series.length - 1 - place) % step === 0)
    .map((each, place) => ({ ...each, colour: nthColour(place) }));
  return figure(view, {
    name: "Death rates by age, over time",
    scope: scope(view, { without: ["period", "ages"] }),
    remark: `${step > 1 ? `The chart has ${drawn.length} of the table's ${series.length} bands. ` : ""}${breaks(drawn.flatMap(each => each.points))}`,
    chart: lines(drawn, { ...AXIS, ticks }),
    rows: series.flatMap(each => each.points),
    columns: [
      textColumn("Ages", row => row.band),
      textColumn("Period", row => row.label),
      figureColumn("Rate", row => row.figure, 1),
    ],
  });
}

export function byAge(view) {
  const series = byPeer(view, peer => ({ points: pointsOf(view, peer.where) }));
  const rows = series.flatMap(each =>
    (each.points.length ? each.points : [{ figure: view.whyNone("age_specific_rates", each.peer.where) }]).map(
      point => ({ ...point, group: each.label }),
    ),
  );
  const drawn = series.filter(each => each.points.length > 1 && anyKnown(each.points));
  if (!anyKnown(rows)) return lacking(rows);
  if (!drawn.length) {
    const withheld = rows.find(row => !isKnown(row.figure) && row.figure.codes.length);
    return { lack: withheld?.figure ?? absent("no ages", "The figures are for one span of ages.") };
  }
  const charted = drawn.filter(each => !each.isTotal || drawn.length < 3 || view.by === "area");
  const hasZeros = rows.some(row => row.figure.value === 0);
  const isMixed = distinct(charted.map(each => each.points.length)).length > 1;
  const main = figure(view, {
    name: "Death rates by age",
    scope: scope(view, along(view)),
    remark: [
      isMixed && "The groups' age bands differ.",
      hasZeros && "A log scale cannot show a band with no deaths.",
      breaks(rows),
    ]
      .filter(Boolean)
      .join(" "),
    chart: lines(charted, { ...AXIS, xAxis: "Age" }),
    rows,
    columns: [
      textColumn(comparedHeading(view), row => row.group),
      textColumn("Ages", row => row.ages),
      figureColumn("Rate", row => row.figure, 1),
    ],
  });
  return { findings: [finding(view, drawn)], body: panels(main, overTime(view)) };
}
