// Crude and adjusted rates of each level, their ratios, and why the two differ.

import { has } from "#basics.js";
import { GREY, nthColour } from "#charts/colours.js";
import { dots } from "#charts/dots.js";
import { isKnown, side } from "#data/figures.js";
import { reasonOf } from "#data/judgement.js";
import { aside, callout, panels } from "#page/elements.js";
import { figure } from "#page/figure.js";
import { figureColumn, numberColumn, textColumn } from "#page/table.js";
import { along, anyKnown, byPeer, comparedHeading, dotFigure, lacking, referenceName } from "#sections/common.js";
import { compared, standing } from "#sections/ranks.js";
import { ratioClause } from "#words/claims.js";
import { among, capital, who } from "#words/names.js";
import { briefly } from "#words/numbers.js";
import { say, scope } from "#words/scope.js";

const CRUDE = { name: "Crude", symbol: "square", colour: GREY, size: 6, get: item => item.crude };
const series = (measure, name) =>
  measure.key === "crude_rate" ? undefined : [{ name, get: item => item.figure }, CRUDE];

function ratesFigure(view, measure, items) {
  const { deaths, crude_rate: crude } = view.measures;
  const isDirect = measure.key === "adjusted_rate";
  const columns = [
    textColumn(comparedHeading(view), item => item.label),
    figureColumn("Deaths", item => view.measured(deaths, item.peer.where), 0),
    numberColumn("Population", item => view.row("crude_rates", item.peer.where)?.population),
    figureColumn("Crude rate", item => item.crude, 1),
    ...(isDirect
      ? [figureColumn("Adjusted rate", item => item.figure, 1)]
      : measure.key === "smr"
        ? [figureColumn("Standardised mortality ratio", item => item.figure, 2)]
        : []),
  ];
  const drawn = isDirect ? series(measure, "Age-adjusted") : [{ get: item => item.crude }];
  const name = isDirect ? "Age-adjusted and crude death rates" : "Crude death rates";
  return figure(view, {
    name,
    scope: scope(view, along(view, measure)),
    columns,
    rows: items,
    chart: dots(items, { series: drawn, digits: 1, axis: crude.axis, zero: true }),
  });
}

function ratiosFigure(view, measure, ratios) {
  const reversed = textColumn("Reversed by age", item =>
    has(item.reversed) ? ["no", "yes"][item.reversed] : "not known",
  );
  const adjusted =
    measure.key === "crude_rate" ? [] : [figureColumn("Adjusted ratio", item => item.figure, 2), reversed];
  return figure(view, {
    name: `Death rates as a multiple of that of ${referenceName(view)}`,
    scope: scope(view, along(view, measure)),
    columns: [
      textColumn(comparedHeading(view), item => item.label),
      figureColumn("Crude ratio", item => item.crude, 2),
      ...adjusted,
    ],
    rows: ratios,
    chart: dots(ratios, {
      series: series(measure, measure.key === "smr" ? "Indirectly adjusted" : "Age-adjusted"),
      digits: 2,
      axis: "Times as high (log scale)",
      line: { value: 1 },
      log: true,
    }),
  });
}

function reversal(view, measure, ratios) {
  const sure = ratios.filter(item => item.reversed && side(item.figure, 1) * side(item.crude, 1) < 0);
  const told = item =>
    `${capital(item.among)}, the crude rate was ${briefly(item.crude, 2, `times that of ${referenceName(view)}`)}, but at the same ages it was ${briefly(item.figure, 2, "times as high")}`;
  return sure.length > 0 && callout("Reversed by age.", say(view, sure.map(told).join(". "), along(view, measure)));
}

function sourcesOfDifference(view) {
  const rows = view.rows("rate_decomposition", { ...view.focus.where, dimension: view.by });
  const row = rows.find(each => each.reference === view.axis.reference);
  if (!row) return null;
  const parts = {
    difference: "Whole difference",
    from_rates: "From the rates at each age",
    from_ages: "From the groups' ages",
  };
  const items = Object.entries(parts).map(([column, label]) => ({ label, figure: view.estimate(row, column) }));
  const name = `Crude rate of ${who(view, view.focus)} less that of ${referenceName(view)}`;
  if (!anyKnown(items)) return null;
  return dotFigure(view, items, {
    name,
    scope: scope(view, along(view)),
    remark: "A part of the difference comes from one group being older than the other.",
    of: "Part",
    digits: 1,
    axis: "Deaths per 100,000",
    line: { value: 0 },
  });
}

function byStandard(view, measure) {
  const { standards } = view.dataset;
  const each = standards.map((standard, place) => ({
    name: view.dataset.words.standards[standard],
    colour: nthColour(place),
    get: item => view.measured(measure, { ...item.peer.where, standard }),
  }));
  const rows = byPeer(view, () => ({}));
  const columns = [
    textColumn(comparedHeading(view), item => item.label),
    ...each.map(({ name, get }) => figureColumn(name, get, 1)),
  ];
  const chart = dots(rows, { series: each, digits: 1, axis: measure.axis, zero: true });
  return figure(view, {
    name: "Age-adjusted rates under each standard",
    scope: scope(view, along(view)),
    remark: "Compare rates only under the same standard.",
    columns,
    rows,
    chart,
  });
}

export function rates(view) {
  const { adjusted_rate: adjusted, crude_rate: crude, deaths } = view.measures;
  const wheres = view.peers.map(peer => peer.where);
  const measure =
    view.firstKnown(["adjusted_rate", ...(wheres.length > 1 ? ["smr"] : []), "crude_rate", "deaths"], wheres) ?? deaths;
  const found = compared(view, measure);
  const items = found.items.map(item => ({ ...item, crude: view.measured(crude, item.peer.where) }));
  if (!anyKnown(items)) return lacking(items);
  const { lack } =
    measure === adjusted
      ? {}
      : lacking(byPeer(view, peer => ({ figure: view.measured(measure === deaths ? crude : adjusted, peer.where) })));
  const instead =
    lack &&
    aside(`There is no ${measure === deaths ? "rate" : "age-adjusted rate"}: ${lack.absence}. ${reasonOf(lack)}`);
  if (measure === deaths) {
    const picture = () =>
      dotFigure(view, items, { ...deaths, name: capital(deaths.name), scope: scope(view, along(view)), zero: true });
    return { ...found, picture, body: [instead, picture()] };
  }

  const ratios = view.axis.isAges
    ? []
    : byPeer(
        view,
        peer => ({
          figure: view.ratio(peer, measure.key),
          crude: view.ratio(peer, "crude_rate"),
          reversed: view.row("disparities", { ...peer.where, dimension: view.by, measure: measure.key })?.reversed,
        }),
        view.rivals,
      );
  const ratio = ratios.find(item => item.peer === view.focus && isKnown(item.figure))?.figure;
  const news =
    ratio &&
    view.by !== "area" &&
    say(
      view,
      ratioClause(`the ${measure.name}`, among(view, view.focus), referenceName(view), ratio),
      along(view, measure),
    );
  const hasRatios = ratios.some(item => isKnown(item.figure) || isKnown(item.crude));
  const told = view.firstKnown([measure.key, "crude_rate", "deaths"], [{}]) ?? adjusted;
  const [own, others] = [say(view, standing(view, told), told), found.findings[1]];
  // Of several groups, one that does not stand out is told only if the reader chose it.
  const isTold = news && (view.rivals.length === 1 || view.focus === view.own || side(ratio, 1) !== 0);
  return {
    lacksOwn: found.lacksOwn,
    findings: [own, isTold && news, (!news || view.rivals.length > 1) && others],
    news: isTold && (side(ratio, 1) !== 0 || !ratio.isUnreliable) && news,
    picture: () => ratesFigure(view, measure, items),
    body: [
      reversal(view, measure, ratios),
      instead,
      panels(
        ratesFigure(view, measure, items),
        hasRatios && ratiosFigure(view, measure, ratios),
        hasRatios && sourcesOfDifference(view),
        measure === adjusted && view.dataset.standards.length > 1 && byStandard(view, measure),
      ),
    ],
  };
}
