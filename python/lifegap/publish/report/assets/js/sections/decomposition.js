// A difference in life expectancy, split by age and cause (Arriaga).

import { distinct, groupBy, has, inOrder, largest, sum } from "#basics.js";
import { bars } from "#charts/bars.js";
import { CAUSES, PALE, peerColour } from "#charts/colours.js";
import { byFigure, isKnown } from "#data/figures.js";
import { figure } from "#page/figure.js";
import { figureColumn, textColumn } from "#page/table.js";
import { allCauses, along, anyGroup, anyKnown, ends, lacking, referenceName, who } from "#sections/common.js";
import { NO_RIVAL } from "#sections/gap.js";
import { finestGroups } from "#sections/life.js";
import { ages, stated } from "#words/numbers.js";
import { say, scope } from "#words/scope.js";

const TABLE = "life_expectancy_decomposition";
const OPTIONS = { ofAllCauses: true };

// The sum of some parts, or the first that is absent.
function total(view, rows) {
  const figures = rows.map(row => view.estimate(row, "years"));
  if (!rows.length) return { absence: "not computed", codes: [] };
  const value = sum(figures.map(each => each.value));
  const joined = {
    value,
    min: value,
    max: value,
    note: figures[0].note,
    codes: distinct(figures.flatMap(each => each.codes)),
    isUnreliable: figures.some(each => each.isUnreliable),
  };
  return figures.find(each => !isKnown(each)) ?? joined;
}

// Items have `rows`. A cause keeps its colour from one chart to the next.
function partsFigure(view, items, causes, { of, colour, charted = items, ...about }) {
  const part = cause => item =>
    total(
      view,
      item.rows.filter(row => row.cause === cause),
    );
  const series = causes.map((cause, place) => ({ label: cause, colour: CAUSES[place], get: part(cause) }));
  const rest = item => {
    const value = item.figure.value - sum(series.map(each => each.get(item).value ?? 0));
    return isKnown(item.figure) ? { ...item.figure, value, min: value, max: value } : item.figure;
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

function byAge(view, rows, causes) {
  const totals = rows.filter(row => row.cause === "All").sort((a, b) => a.age_from - b.age_from);
  // Single years are gathered into fives, so that the chart stays readable.
  const start = row =>
    totals.length > 30 && row.age_from > 0 && has(row.age_to)
      ? Math.max(1, row.age_from - (row.age_from % 5))
      : row.age_from;
  // A release may have a cause's part for all ages together only.
  const isByAge = cause => rows.filter(row => row.cause === cause).length === totals.length;
  const items = [...groupBy(totals, start)].map(([from, own]) => ({
    label: ages({ age_from: from, age_to: own.at(-1).age_to }),
    rows: rows.filter(row => start(row) === from),
    figure: total(view, own),
  }));
  if (!anyKnown(items)) return items.length ? lacking(items) : {};
  const whole = total(view, totals);
  const sign = Math.sign(sum(items.map(item => item.figure.value ?? 0)));
  const band = largest(
    items.filter(item => isKnown(item.figure)),
    item => sign * item.figure.value,
  );
  const byCause = causes
    .map(label => ({
      label,
      figure: total(
        view,
        rows.filter(row => row.cause === label),
      ),
    }))
    .filter(each => isKnown(each.figure));
  const cause = largest(byCause, each => sign * each.figure.value);
  const name = `life expectancy of ${who(view, view.focus)} less that of ${referenceName(view)}`;
  const clause = `the ${name}${isKnown(whole) ? `, at ${stated(whole, 2, "years")},` : ""} had its largest estimated part${isKnown(whole) ? "" : " among those shown"} at ages ${band.label}, ${stated(band.figure, 2, "years")}`;
  return {
    finding: say(
      view,
      `${clause}${cause ? `, and among the causes shown from ${cause.label}, ${stated(cause.figure, 2, "years")}` : ""}; the parts have no intervals`,
      along(view, OPTIONS),
    ),
    figure: partsFigure(view, items, causes.filter(isByAge), {
      name: `The ${name}, by age${causes.some(isByAge) ? " and cause" : ""}`,
      of: "Ages",
      colour: peerColour(view, view.focus),
      scope: scope(view, along(view, OPTIONS)),
      remark: "Arriaga's method.",
    }),
  };
}

function byGroup(view, rows, causes) {
  const { social } = view.dataset;
  const items = [...groupBy(finestGroups(view, rows), item => item.label).values()]
    .map(own => {
      const parts = own.map(item => item.row);
      return {
        ...own[0],
        rows: parts,
        figure: total(
          view,
          parts.filter(row => row.cause === "All"),
        ),
      };
    })
    .sort(byFigure);
  const about = {
    name: "Each group's life expectancy less everyone's, by cause",
    of: "Group",
    scope: scope(view, { ...OPTIONS, without: social.map(axis => axis.name) }),
  };
  return causes.length > 0 && anyKnown(items) && partsFigure(view, items, causes, { ...about, ...ends(items, 20) });
}

export function decomposition(view) {
  const where = { ...view.focus.where, dimension: view.by, reference: view.axis.reference ?? view.axis.total };
  const rows = view.rows(TABLE, { ...where, cause: null });
  const everyone = view.rows(TABLE, { ...anyGroup(view), cause: null, dimension: "All" });
  const named = (rows.length ? rows : everyone).filter(row => !["All", "Remainder"].includes(row.cause));
  const size = ([cause, own]) =>
    cause === view.labels.cause ? Infinity : sum(own.map(row => Math.abs(row.years ?? 0)));
  const causes = [...groupBy(named, row => row.cause)]
    .filter(each => size(each) > 0)
    .sort((a, b) => size(b) - size(a))
    .slice(0, CAUSES.length)
    .map(([cause]) => cause)
    .sort(inOrder);
  const [own, groups] = [byAge(view, rows, causes), byGroup(view, everyone, causes)];
  if (own.figure) return { findings: [own.finding], body: [own.figure, groups] };
  return {
    lack:
      own.lack ??
      (view.rivals.length && !view.axis.isAges
        ? view.whyNone(TABLE, { ...view.focus.where, ...allCauses(view) })
        : NO_RIVAL),
    body: groups,
  };
}
