// A difference in life expectancy, split by age and cause (Arriaga): between two groups, or between two periods.

import { distinct, groupBy, has, inOrder, largest, sum } from "#basics.js";
import { bars } from "#charts/bars.js";
import { CAUSES, PALE } from "#charts/colours.js";
import { byFigure, isKnown } from "#data/figures.js";
import { figure } from "#page/figure.js";
import { figureColumn, textColumn } from "#page/table.js";
import { anyKnown, dotFigure, lacking } from "#sections/common.js";
import { levelName, lower } from "#words/names.js";
import { ages, briefly, stated } from "#words/numbers.js";

const MOST_CAUSES = 12;
const isNamed = row => !["All", "Remainder"].includes(row.cause);

// The sum of some parts, or the first that is absent. Their errors are independent.
export function total(view, rows) {
  const figures = rows.map(row => view.estimate(row, "years"));
  if (!rows.length) return { absence: "not computed", codes: [] };
  const value = sum(figures.map(each => each.value));
  const margin = end => Math.hypot(...figures.map(each => each[end] - each.value));
  const joined = {
    ...figures[0],
    value,
    min: value,
    max: value,
    isNearlyExact: false,
    ...(figures.every(each => has(each.lower))
      ? { lower: value - margin("lower"), upper: value + margin("upper") }
      : { lower: null, upper: null }),
    codes: distinct(figures.flatMap(each => each.codes)),
    isUnreliable: figures.some(each => each.isUnreliable),
  };
  return figures.find(each => !isKnown(each)) ?? joined;
}

// A cause's total over all ages. A warehouse from an older release has only its parts.
function causeTotal(view, rows, cause) {
  const own = rows.filter(row => row.cause === cause);
  const row = own.find(each => has(each.cause_years));
  return row ? view.estimate(row, "cause_years") : total(view, own);
}

// As many as there are colours: the chosen cause, and those with the largest parts.
export function mainCauses(view, rows) {
  const size = ([cause, own]) =>
    cause === view.labels.cause ? Infinity : sum(own.map(row => Math.abs(row.years ?? 0)));
  return [...groupBy(rows.filter(isNamed), row => row.cause)]
    .filter(each => size(each) > 0)
    .sort((a, b) => size(b) - size(a))
    .slice(0, CAUSES.length)
    .map(([cause]) => cause)
    .sort(inOrder);
}

// Items have `rows`. A cause keeps its colour from one chart to the next.
export function partsFigure(view, items, causes, { of, colour, charted = items, ...about }) {
  const part = cause => item =>
    total(
      view,
      item.rows.filter(row => row.cause === cause),
    );
  const series = causes.map((cause, place) => ({
    label: levelName(view.dataset.axis("cause"), cause),
    colour: CAUSES[place],
    get: part(cause),
  }));
  const rest = item => {
    const value = item.figure.value - sum(series.map(each => each.get(item).value ?? 0));
    return isKnown(item.figure)
      ? { ...item.figure, value, min: value, max: value, lower: null, upper: null }
      : item.figure;
  };
  const isMixed = items.some(item => series.some(each => !isKnown(each.get(item))));
  const other = { label: isMixed ? "Other causes, and those not shown" : "Other causes", colour: PALE, get: rest };
  const drawn = causes.length ? [...series, other] : [{ label: "All causes", colour, get: item => item.figure }];
  const columns = [
    textColumn(of, item => item.label),
    figureColumn("All causes", item => item.figure, 3),
    ...(causes.length ? drawn : []).map(each => figureColumn(each.label, each.get, 3)),
  ];
  return figure(view, { ...about, columns, rows: items, chart: bars(charted, drawn, { digits: 3, axis: "Years" }) });
}

// `name` says what the difference is. Gives a clause and its figures, or a lack, or nothing where there are no rows.
export function byAgeAndCause(view, rows, causes, { name, colour, scope, remark, isStacked = true }) {
  const totals = rows.filter(row => row.cause === "All").sort((a, b) => a.age_from - b.age_from);
  // Single years are gathered into fives, so that the chart stays readable.
  const start = row =>
    totals.length > 30 && row.age_from > 0 && has(row.age_to)
      ? Math.max(1, row.age_from - (row.age_from % 5))
      : row.age_from;
  // A release may have a cause's part for all ages together only.
  const isByAge = cause => isStacked && rows.filter(row => row.cause === cause).length === totals.length;
  const items = [...groupBy(totals, start)].map(([from, own]) => ({
    label: ages({ age_from: from, age_to: own.at(-1).age_to }),
    rows: rows.filter(row => start(row) === from),
    figure: total(view, own),
  }));
  if (!anyKnown(items)) return items.length ? lacking(items) : {};
  const whole = causeTotal(view, rows, "All");
  const sign = Math.sign(sum(items.map(item => item.figure.value ?? 0)));
  const largestOf = (some, way = sign) =>
    largest(
      some.filter(item => isKnown(item.figure)),
      item => way * item.figure.value,
    );
  const byCause = distinct(rows.filter(isNamed).map(row => row.cause))
    .map(each => ({ label: levelName(view.dataset.axis("cause"), each), colour, figure: causeTotal(view, rows, each) }))
    .sort(byFigure);
  const charted = byCause
    .filter(item => isKnown(item.figure))
    .sort((a, b) => Math.abs(b.figure.value) - Math.abs(a.figure.value))
    .slice(0, MOST_CAUSES)
    .sort(byFigure);
  const [band, cause] = [largestOf(items), largestOf(byCause)];
  const opposite = largestOf(items, -sign);
  const years = item => briefly(item.figure, 2, "years");
  const clause = [
    isKnown(whole) && `The ${name} was ${stated(whole, 2, "years")}.`,
    `${isKnown(whole) ? "Its largest part" : `The largest part that can be shown of the ${name}`} came from deaths at ages ${band.label}: ${years(band)}.`,
    -sign * opposite.figure.value > (sign * band.figure.value) / 4 &&
      `Deaths at ages ${opposite.label} pulled the other way: ${years(opposite)}.`,
    cause && `Of the causes shown, ${lower(cause.label)} had the largest part: ${years(cause)}.`,
  ];
  return {
    clause: lower(clause.filter(Boolean).join(" ").slice(0, -1)),
    figures: [
      partsFigure(view, items, causes.filter(isByAge), {
        name: `The ${name}, by age${causes.some(isByAge) ? " and cause" : ""}`,
        of: "Ages",
        colour,
        scope,
        remark,
      }),
      cause &&
        dotFigure(view, byCause, {
          name: `Each cause's part of the ${name}`,
          scope,
          remark,
          charted,
          of: "Cause",
          digits: 2,
          axis: "Years",
          line: { value: 0 },
        }),
    ],
  };
}
