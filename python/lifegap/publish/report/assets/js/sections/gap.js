// The gap to the reference in three currencies, each beside what the group loses to a cause (Pifarré i Arolas et al.).

import { distinct, has } from "#basics.js";
import { CAUSES, GREY, INK } from "#charts/colours.js";
import { dots } from "#charts/dots.js";
import { absent, isKnown, middle, scaled, side } from "#data/figures.js";
import { panels } from "#page/elements.js";
import { figure } from "#page/figure.js";
import { option, pickers } from "#page/pickers.js";
import { figureColumn, textColumn } from "#page/table.js";
import { along, anyKnown, byPeer, comparedHeading, dotFigure, lacking, referenceName } from "#sections/common.js";
import { unclear } from "#words/claims.js";
import { among, levelName, lower, who } from "#words/names.js";
import { briefly, stated } from "#words/numbers.js";
import { say, scope } from "#words/scope.js";

const CURRENCIES = [
  { column: "life_expectancy_gap", name: "Gap in life expectancy", axis: "Years", digits: 2, symbol: "circle" },
  {
    column: "syll_gap",
    name: "Standardised gap in years lost",
    axis: "Years per 100,000",
    digits: 0,
    standard: true,
    symbol: "square",
  },
  { column: "gap", name: "GAP, at the group's own ages", axis: "Years per 100,000", digits: 0, symbol: "triangle-up" },
];
export const NO_RIVAL = absent("nothing to compare", "Choose a place, or something else to compare by.");

// A positive gap is a disadvantage. A sentence gives its size, and its direction in a word.
function findings(view, gapOf) {
  const [own, theirs] = [among(view, view.focus), referenceName(view)];
  const [life, years, deaths] = ["life_expectancy_gap", "gap", "excess_deaths"].map(gapOf);
  const signOf = gap => Math.sign(middle(gap)) || 1;
  // `words` are for a disadvantage and for an advantage.
  const size = (gap, digits, words) => stated(scaled(gap, signOf(gap)), digits, words[Number(signOf(gap) < 0)]);
  const doubt = gap => (side(gap, 0) ? "" : unclear(gap));
  const inDeaths = side(deaths, 0) ? `. There were also ${size(deaths, 0, ["more deaths", "fewer deaths"])}` : "";
  return [
    isKnown(life) &&
      `${own}, life expectancy was ${size(
        life,
        2,
        ["shorter", "longer"].map(word => `years ${word} than that of ${theirs}`),
      )}${doubt(life)}`,
    isKnown(years) &&
      `${isKnown(life) ? "for every 100,000 of these people" : `${own}, for every 100,000 people`}, ${size(
        years,
        0,
        ["more", "fewer"].map(word => `${word} years of life`),
      )} were lost than at the death rates of ${theirs}${doubt(years)}${inDeaths}`,
  ]
    .filter(Boolean)
    .map(clause => say(view, clause, along(view)));
}

// The GAP beside what the same people lose to a cause.
function inProportion(view, ratio, cause) {
  if (!has(ratio.value)) return null;
  const loss = `all the years of life that they lose to ${cause}`;
  const size = briefly(ratio, 2, "times");
  const clause =
    ratio.value > 0.8 && ratio.value < 1.25
      ? `about as large as ${loss}, at ${size} that loss`
      : `${size} as large as ${loss}`;
  return say(view, `that extra loss, called the GAP, is ${clause}`, along(view, { without: ["cause"] }));
}

function benchmarks(view) {
  // Avoidable deaths are no one cause.
  const rowsOf = peer =>
    view
      .rows("gap_benchmarks", { ...peer.where, dimension: view.by })
      .filter(row => !/avoidable|preventable|treatable/i.test(row.benchmark_cause));
  const own = rowsOf(view.focus)
    .filter(row => row.metric === "gap")
    .sort((a, b) => (b.loss ?? -1) - (a.loss ?? -1));
  const causes = distinct(
    [...own, ...view.rivals.flatMap(rowsOf)].filter(row => has(row.ratio)).map(row => row.benchmark_cause),
  );
  if (!causes.length) return {};
  const nameOf = each => levelName(view.dataset.axis("cause"), each);
  const [cause, chooser] = option(view, "gap.cause", "Set against the loss to", causes, nameOf);
  const series = CURRENCIES.map(({ column, name, symbol }, place) => ({
    name,
    symbol,
    colour: [GREY, CAUSES[0], INK][place],
    get: ({ peer, benchmark }) =>
      view.figure("gap_benchmarks", "ratio", {
        ...peer.where,
        dimension: view.by,
        metric: column,
        benchmark_cause: benchmark,
      }),
  }));
  const drawn = (name, of, rows) =>
    figure(view, {
      name,
      rows,
      scope: scope(view, along(view, { standard: true })),
      remark: "At 1, the gap is as large as the group's own loss to the cause. These ratios have no intervals.",
      columns: [textColumn(of, item => item.label), ...series.map(each => figureColumn(each.name, each.get, 2))],
      chart: dots(rows, { series, digits: 2, axis: "Size of the gap over the loss", zero: true }),
    });
  const byCause = own
    .filter(row => has(row.ratio))
    .slice(0, 6)
    .map(row => ({ peer: view.focus, benchmark: row.benchmark_cause, label: nameOf(row.benchmark_cause) }));
  const body = [
    pickers(chooser),
    panels(
      drawn(
        `Each gap to ${referenceName(view)}, against the loss to ${lower(nameOf(cause))}`,
        comparedHeading(view),
        byPeer(view, () => ({ benchmark: cause }), view.rivals),
      ),
      byCause.length > 1 &&
        drawn(`The gap of ${who(view, view.focus)}, against the largest losses that can be shown`, "Cause", byCause),
    ),
  ];
  return {
    body,
    finding: inProportion(view, series.at(-1).get({ peer: view.focus, benchmark: cause }), lower(nameOf(cause))),
  };
}

export function gap(view) {
  if (!view.rivals.length || view.axis.isAges) return { lack: NO_RIVAL };
  const gapOf = (column, peer = view.focus) => view.figure("gaps", column, { ...peer.where, dimension: view.by });
  const kinds = CURRENCIES.map(currency => ({
    ...currency,
    items: byPeer(view, peer => ({ figure: gapOf(currency.column, peer), isChosen: peer === view.focus }), view.rivals),
  }));
  const shown = kinds.filter(kind => anyKnown(kind.items));
  if (!shown.length) return lacking(kinds[2].items);
  const deaths = figureColumn(
    "Deaths beyond those at the other group's rates",
    item => gapOf("excess_deaths", item.peer),
    0,
  );
  const drawn = ({ items, name, ...kind }) =>
    dotFigure(view, items, {
      ...kind,
      name,
      line: { value: 0 },
      scope: scope(view, along(view, kind)),
      remark: `Against ${referenceName(view)}. Above zero is worse off.`,
      more: kind.column === "gap" ? [deaths] : [],
    });
  const said = findings(view, column => gapOf(column));
  const none = say(
    view,
    `the gap of ${who(view, view.focus)} to ${referenceName(view)} is ${stated(gapOf("syll_gap"), 0, "standardised years of life per 100,000")}`,
    along(view),
  );
  const { body, finding } = benchmarks(view);
  return {
    findings: said.length ? [...said, side(gapOf("gap"), 0) > 0 && finding] : [none],
    body: [panels(shown.map(drawn)), body],
  };
}
