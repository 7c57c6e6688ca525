// The periods that are still filling: their deaths as reported, and as predicted.

import { has } from "#basics.js";
import { BLUE, ORANGE } from "#charts/colours.js";
import { dots } from "#charts/dots.js";
import { absent, exact, isKnown } from "#data/figures.js";
import { figure } from "#page/figure.js";
import { figureColumn, numberColumn, textColumn } from "#page/table.js";
import { lacking } from "#sections/common.js";
import { ofOwn } from "#sections/ranks.js";
import { day, periodName } from "#words/names.js";
import { stated } from "#words/numbers.js";
import { say, scope } from "#words/scope.js";

const OPTIONS = { without: ["period"] };

function itemOf(view, row) {
  const name = periodName(view.dataset, row.period);
  const predicted = view.estimate(row, "predicted");
  return {
    row,
    period: row.period,
    label: view.dataset.periods.get(row.period)?.is_partial ? `${name} (incomplete)` : name,
    figure: has(row.reported) ? exact(row.reported, ["provisional"]) : view.estimate(row, "reported"),
    // It is of the final count, and so is not itself provisional.
    predicted: { ...predicted, codes: predicted.codes.filter(code => code !== "provisional") },
  };
}

function clauseOf({ label, figure: reported, predicted }, asOf) {
  const counted = `${stated(reported, 0, "deaths")} had been reported for ${label} by ${asOf}`;
  return isKnown(predicted)
    ? `${counted}. The final number is predicted to be ${stated(predicted, 0)}`
    : `${counted}. How many more will come cannot be estimated`;
}

export function provisional(view) {
  const { dataset } = view;
  const rows = view.rows("predicted_deaths", { period: null });
  if (!rows.length)
    return { lack: absent("not computed", "Deaths are predicted for the whole population, in provisional periods.") };
  // The months where there are any, and otherwise the periods like the chosen one.
  const kindOf = row => dataset.periods.get(row.period)?.kind;
  const months = rows.filter(row => kindOf(row) === "month");
  const like = rows.filter(row => dataset.periodsLike(view.labels.period).includes(row.period));
  const chosen = new Map([months, like, rows].find(some => some.length).map(row => [row.period, row]));
  const items = dataset.inTime([...chosen.keys()]).map(period => itemOf(view, chosen.get(period)));
  const known = items.filter(item => isKnown(item.figure));
  if (!known.length) return lacking(items);
  const latest = known.findLast(item => !dataset.periods.get(item.period)?.is_partial) ?? known.at(-1);
  const series = [
    { name: "Reported so far (provisional)", colour: BLUE, symbol: "triangle-up", get: item => item.figure },
    { name: "Predicted (modelled)", colour: ORANGE, symbol: "diamond", get: item => item.predicted },
  ].filter(each => items.some(item => isKnown(each.get(item))));
  const asOf = day(view.settings.as_of);
  const chart = dots(items, { series, digits: 0, axis: "Deaths", zero: true });
  return {
    findings: [say(view, ofOwn(view, clauseOf(latest, asOf)), OPTIONS)],
    body: figure(view, {
      name: "Deaths reported so far, and predicted",
      scope: `As of ${asOf} · ${scope(view, OPTIONS)}`,
      rows: items,
      chart: { ...chart, key: chart.key.filter(entry => !["Modelled", "Provisional"].includes(entry.label)) },
      columns: [
        textColumn("Period", item => item.label),
        figureColumn("Reported", item => item.figure, 0),
        numberColumn("Complete (%)", ({ row }) => (has(row.completeness) ? 100 * row.completeness : null)),
        figureColumn("Predicted", item => item.predicted, 0),
      ],
    }),
  };
}
