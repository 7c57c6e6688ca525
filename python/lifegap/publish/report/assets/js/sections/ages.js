// Rates by age: between the compared levels, and over time.

import { distinct, groupBy, has } from "#basics.js";
import { nthColour } from "#charts/colours.js";
import { lines } from "#charts/lines.js";
import { absent, apart, canJudge, isKnown } from "#data/figures.js";
import { panels } from "#page/elements.js";
import { figure } from "#page/figure.js";
import { figureColumn, textColumn } from "#page/table.js";
import { along, anyKnown, breaks, byPeer, comparedHeading, lacking, markedPeriod, ticksOf } from "#sections/common.js";
import { ofOwn } from "#sections/ranks.js";
import { extremes, leftOut } from "#words/claims.js";
import { who } from "#words/names.js";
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
      among: `at ages ${ages(row)}`,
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
    const range = extremes(first.points, "the death rate", view.measures.crude_rate);
    const whose = first.peer === view.own ? ofOwn(view, range) : `${first.among}, ${range}`;
    return range && say(view, whose + leftOut(first.points), along(view));
  }
  const count = sign => pairs.filter(pair => apart(...pair) === sign).length;
  const rest = pairs.length - count(1) - count(-1);
  const [other, groups] = [who(view, theirs.peer), counted(pairs.length, "age group")];
  const [first, second] = [1, -1]
    .filter(count)
    .map(sign => [`clearly ${sign > 0 ? "above" : "below"}`, number(count(sign))]);
  const clause = first
    ? `${own.among}, the death rate was ${first[0]} that of ${other} in ${first[1]} of the ${groups}${second ? `, and ${second[0]} it in ${second[1]}` : ""}${rest ? `. In the other ${number(rest)}, the difference could be chance` : ""}`
    : `${own.among}, the death rate was not clearly different from that of ${other} in any of the ${groups}`;
  return say(view, clause, along(view));
}

function overTime(view) {
  const ticks = ticksOf(view, view.dataset.periodsLike(view.labels.period));
  const found = ticks.map(tick => pointsOf(view, { period: tick.period }));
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
      label: markedPeriod(view, tick.period),
      band,
      figure:
        found[place].find(point => point.ages === band)?.figure ??
        (found[place].length
          ? absent("in other age groups")
          : view.whyNone("age_specific_rates", { period: tick.period })),
    })),
  }));
  const step = Math.ceil(series.length / MOST_BANDS);
  const drawn = series
    .filter((_, place) => (series.length - 1 - place) % step === 0)
    .map((each, place) => ({ ...each, colour: nthColour(place) }));
  return figure(view, {
    name: "Death rates by age, over time",
    scope: scope(view, { without: ["period", "ages"] }),
    remark: `${step > 1 ? `The chart has ${drawn.length} of the table's ${series.length} age groups. ` : ""}${breaks(drawn.flatMap(each => each.points))}`,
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
      isMixed && "The groups are divided at different ages.",
      hasZeros && "A log scale cannot show an age group with no deaths.",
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
  return {
    findings: [finding(view, drawn) ?? say(view, "too few age groups have a figure to compare them")],
    body: panels(main, overTime(view)),
  };
}
