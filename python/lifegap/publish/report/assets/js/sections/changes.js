// What changed since an earlier period, and whether that is more than chance.

import { distinct, has } from "#basics.js";
import { peerColour } from "#charts/colours.js";
import { absent, codesOf, isKnown, scaled } from "#data/figures.js";
import { figure } from "#page/figure.js";
import { option, pickers } from "#page/pickers.js";
import { figureColumn, textColumn } from "#page/table.js";
import { allCauses, along, anyKnown, byPeer, dotFigure, lacking, referenceName } from "#sections/common.js";
import { byAgeAndCause, mainCauses } from "#sections/parts.js";
import { ofOwn } from "#sections/ranks.js";
import { capital, periodName, spoken, the, who } from "#words/names.js";
import { number, stated } from "#words/numbers.js";
import { say, scope } from "#words/scope.js";

const MEASURES = ["adjusted_rate", "crude_rate", "deaths", "ypll_rate", "life_expectancy"];
const GAPS = {
  rate_ratio: { name: "ratio of age-adjusted death rates", digits: 2, unit: "" },
  rate_difference: { name: "difference in age-adjusted death rates", digits: 1, unit: "per 100,000" },
  gap: { name: "gap in years of life lost", digits: 0, unit: "years per 100,000" },
  life_expectancy_gap: { name: "gap in life expectancy", digits: 2, unit: "years" },
};

const pValue = ({ p_value: p }) => (has(p) ? (p < 0.001 ? "under 0.001" : number(p, 3)) : null);
const isTooEarly = change => change.codes.includes("too_early");
const digitsOf = measure => (measure.key === "life_expectancy" ? 2 : measure.digits);

function verdictOf({ row, figure: change }) {
  if (isTooEarly(change)) return "too early to tell";
  return row?.direction === "unclear" ? "no clear change" : row?.direction;
}

const isUntold = ({ row }) => row.is_provisional && (row.direction ?? "unclear") === "unclear";

// The warehouse decides the direction, so that no provisional figure is said to have improved.
function clauseOf(name, { row, figure: change }, since, { digits, unit }) {
  if (isUntold({ row }))
    return `it is too early to say how ${the(name)} has changed since ${since}, as the figures are provisional`;
  if (!row.direction) return `${the(name)} differed from that of ${since} by ${stated(change, digits, unit)}`;
  if (row.direction === "unclear")
    return `${the(name)} showed no clear change since ${since}. The difference was ${stated(change, digits, unit)}`;
  if (["rose", "fell"].includes(row.direction))
    return `since ${since}, ${the(name)} ${row.direction} by ${stated(scaled(change, row.direction === "rose" ? 1 : -1), digits, unit)}`;
  return `since ${since}, ${the(name)} ${row.direction}. The difference was ${stated(change, digits, unit)}`;
}

function changeOf(view, table, where) {
  const row = view.row(table, where);
  return { row, figure: row ? view.estimate(row, "difference") : view.whyNone(table, where) };
}

function changesTable(view, items, about) {
  const columns = [
    textColumn("Measure", item => item.label),
    figureColumn(
      "Change",
      item => item.figure,
      item => item.digits,
    ),
    textColumn("Finding", verdictOf),
    ...(items.some(item => has(item.row.p_value))
      ? [textColumn("Chance of so large a change, had nothing changed (p)", item => pValue(item.row))]
      : []),
  ];
  return figure(view, { ...about, columns, rows: items });
}

const labelOf = (name, unit) => `${capital(name)}${unit ? ` (${unit})` : ""}`;

const named = (view, period) => spoken(periodName(view.dataset, period));

function ofGaps(view, period) {
  const [since, where] = [named(view, period), { ...view.focus.where, dimension: view.by, reference_period: period }];
  const items = Object.entries(GAPS)
    .map(([measure, gap]) => ({
      ...gap,
      label: labelOf(gap.name, gap.unit),
      ...changeOf(view, "gap_changes", { ...where, measure }),
    }))
    .filter(item => item.row);
  if (!anyKnown(items)) return {};
  const [first, options] = [items.find(item => isKnown(item.figure)), along(view, { standard: true })];
  const between = `between ${who(view, view.focus)} and ${referenceName(view)}`;
  return {
    finding: !isUntold(first) && say(view, clauseOf(`${first.name} ${between}`, first, since, first), options),
    body: changesTable(view, items, { name: `The gap ${between}, against ${since}`, scope: scope(view, options) }),
  };
}

function ofLifeExpectancy(view, since) {
  const rows = view.rows("change_decomposition", { cause: null, reference: since });
  const whole = view.row("changes", { ...allCauses(view), measure: "life_expectancy", reference: since });
  const options = { ofAllCauses: true };
  const { clause, figures } = byAgeAndCause(view, rows, mainCauses(view, rows), {
    name: `change in life expectancy since ${named(view, since)}`,
    colour: peerColour(view, view.own),
    scope: scope(view, options),
    // A change is small, so a cause's part at one age would be mostly its rounding.
    isStacked: !rows.some(row => codesOf(row).includes("rounded")),
  });
  // The parts of a change that may be chance are no finding.
  return { finding: clause && ["rose", "fell"].includes(whole?.direction) && say(view, clause, options), figures };
}

export function changes(view) {
  const rows = view.rows("changes").sort((a, b) => b.is_previous - a.is_previous);
  if (!rows.length) {
    const isFirst = view.dataset.periodsLike(view.labels.period)[0] === view.labels.period;
    const first = absent("no earlier period", "The data has no earlier period of the same length and season.");
    return { lack: isFirst ? first : view.whyNone("changes") };
  }
  const periods = distinct(rows.map(row => row.reference));
  const [since, sinceChooser] = option(view, "changes.since", "Against", periods, period =>
    periodName(view.dataset, period),
  );
  const own = MEASURES.map(key => view.measures[key])
    .map(measure => ({
      measure,
      label: labelOf(view.nameOf(measure), measure.unit),
      digits: digitsOf(measure),
      unit: measure.unit,
      ...changeOf(view, "changes", { measure: measure.key, reference: since }),
    }))
    .filter(item => item.row);
  const known = own.filter(item => isKnown(item.figure));
  if (!known.length) return lacking(own);
  const [key, chooser] = option(
    view,
    "changes.measure",
    "Measure",
    known.map(item => item.measure.key),
    each => capital(view.measures[each].name),
  );
  const chosen = known.find(item => item.measure.key === key);
  const clause = item => clauseOf(view.nameOf(item.measure), item, named(view, since), item);
  const peers = byPeer(view, peer => changeOf(view, "changes", { ...peer.where, measure: key, reference: since }));
  const life = known.find(item => item !== chosen && item.measure.key === "life_expectancy");
  const [parts, gaps] = [view.labels.cause === "All" ? ofLifeExpectancy(view, since) : {}, ofGaps(view, since)];
  return {
    news:
      (isUntold(chosen) || ["rose", "fell"].includes(chosen.row.direction)) &&
      say(view, clause(chosen), chosen.measure),
    findings: [
      say(view, ofOwn(view, clause(chosen)), chosen.measure),
      life && !isUntold(life) && say(view, clause(life), life.measure),
      parts.finding,
      gaps.finding,
    ],
    body: [
      pickers(sinceChooser, chooser),
      peers.length > 1 &&
        dotFigure(
          view,
          peers.filter(item => !item.isLeftover || isKnown(item.figure)),
          {
            name: `Change in ${the(view.nameOf(chosen.measure))} since ${named(view, since)}`,
            scope: scope(view, along(view, chosen.measure)),
            digits: chosen.digits,
            axis: `Change, ${chosen.measure.axis.toLowerCase()}`,
            line: { value: 0 },
            more: [textColumn("Finding", verdictOf)],
          },
        ),
      changesTable(view, own, {
        name: `Each measure against ${named(view, since)}`,
        scope: scope(view, { standard: true }),
      }),
      parts.figures,
      gaps.body,
    ],
  };
}
