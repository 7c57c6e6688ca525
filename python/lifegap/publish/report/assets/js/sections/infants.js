// Deaths of infants and of mothers, over live births.

import { dots } from "#charts/dots.js";
import { isKnown } from "#data/figures.js";
import { panels } from "#page/elements.js";
import { figure } from "#page/figure.js";
import { figureColumn, numberColumn, textColumn } from "#page/table.js";
import { along, anyKnown, comparedHeading, dotFigure, lacking } from "#sections/common.js";
import { compared } from "#sections/ranks.js";
import { capital } from "#words/names.js";
import { scope } from "#words/scope.js";

function perBirth(view, measure, items) {
  const where = item => ({ ...view.whereOf(measure, item.peer.where), ...measure.where });
  return dotFigure(view, items, {
    ...measure,
    name: capital(measure.name),
    scope: scope(view, along(view, measure)),
    zero: true,
    more: [
      figureColumn("Deaths", item => view.figure(measure.table, "deaths", where(item)), 0),
      numberColumn("Births", item => view.row(measure.table, where(item))?.births),
    ],
  });
}

function byInfantsAge(view, measure, items) {
  const of = kind => item => view.figure(measure.table, "rate", { ...item.peer.where, measure: kind });
  const series = [
    { name: "Under 28 days", get: of("neonatal") },
    { name: "From 28 days", symbol: "square", get: of("postneonatal") },
  ];
  return (
    series.some(({ get }) => items.some(item => isKnown(get(item)))) &&
    figure(view, {
      name: "Deaths in the first four weeks, and in the rest of the first year",
      scope: scope(view, along(view, measure)),
      columns: [
        textColumn(comparedHeading(view), item => item.label),
        ...series.map(({ name, get }) => figureColumn(name, get, 2)),
      ],
      rows: items,
      chart: dots(items, { ...measure, series, zero: true }),
    })
  );
}

export function infants(view) {
  const { infant_rate: infant, maternal_rate: maternal } = view.measures;
  const [ofInfants, ofMothers] = [compared(view, infant), compared(view, maternal)];
  if (!anyKnown(ofInfants.items)) return lacking(ofInfants.items);
  const hasMothers = anyKnown(ofMothers.items);
  return {
    lacksOwn: ofInfants.lacksOwn,
    findings: [...ofInfants.findings, hasMothers && ofMothers.findings[0]],
    body: panels(
      perBirth(view, infant, ofInfants.items),
      byInfantsAge(view, infant, ofInfants.items),
      hasMothers && perBirth(view, maternal, ofMothers.items),
    ),
  };
}
