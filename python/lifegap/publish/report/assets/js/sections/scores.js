// Risk scores: each level's points, their spread by cause, and one group's score (Bergeron-Boucher et al.).

import { distinct, has, inOrder, largest } from "#basics.js";
import { levelColour } from "#charts/colours.js";
import { dots } from "#charts/dots.js";
import { absent, isKnown, scaled, side } from "#data/figures.js";
import { element, panels } from "#page/elements.js";
import { figure } from "#page/figure.js";
import { option, pickers } from "#page/pickers.js";
import { figureColumn, numberColumn, textColumn } from "#page/table.js";
import { anyGroup, dotFigure, lacking } from "#sections/common.js";
import { causeName, levelName, peopleName, title } from "#words/names.js";
import { number, signed, stated } from "#words/numbers.js";
import { say, scope } from "#words/scope.js";

const MODELLED = { isModelled: true };
const SYMBOLS = ["circle", "square", "triangle-up", "triangle-down"];
const MOST_CAUSES = 12;

function scoreOf(view, own, options) {
  const chosen = distinct(own.map(row => row.dimension)).map(name => {
    const axis = view.dataset.axis(name);
    const levels = own
      .filter(row => row.dimension === name)
      .sort(
        (a, b) =>
          (b.level === view.labels[name]) - (a.level === view.labels[name]) || (a.points ?? 99) - (b.points ?? 99),
      );
    const [level, chooser] = option(
      view,
      `score.${name}`,
      title(name),
      levels.map(row => row.level),
      each => levelName(axis, each),
    );
    return { name, level, chooser };
  });
  const where = { ...anyGroup(view), ...Object.fromEntries(chosen.map(({ name, level }) => [name, level])) };
  const row = view.row("risk_scores", where);
  const group = peopleName(view, Object.fromEntries(chosen.map(({ name, level }) => [name, level])));
  const reference = peopleName(
    view,
    Object.fromEntries(own.filter(each => each.is_reference).map(each => [each.dimension, each.level])),
  );
  const score = row ? view.estimate(row, "score", MODELLED) : view.whyNone("risk_scores", where);
  const totals = Object.fromEntries(view.dataset.social.map(axis => [axis.name, where[axis.name] ?? axis.total]));
  const life = view.measured(view.measures.life_expectancy, totals);
  const lives = isKnown(life)
    ? `. Their ${view.nameOf(view.measures.life_expectancy, totals)}, from all causes, was ${stated(life, 1, "years")}`
    : "";
  const clause = isKnown(score)
    ? `${group} have a score of ${stated(score, 0)}, or about ${number(row.hazard_ratio, 2)} times the risk of dying of ${reference}, at any age${row.high_risk ? `. A score under ${number(view.settings.high_risk_below)} counts as high risk` : ""}${lives}`
    : `${group} have no score (${score.absence})${lives}`;
  return [
    element("h3", {}, "One group's score"),
    pickers(chosen.map(each => each.chooser)),
    element("p", { className: "score", id: "score" }, say(view, clause, options)),
  ];
}

function byCause(view, rows, terms, totals, options) {
  const spread = new Map(view.rows("risk_score_spread", { ...totals, cause: null }).map(row => [row.cause, row]));
  const items = distinct(rows.filter(row => has(row.points) && !row.is_reference).map(row => row.cause))
    .map(cause => ({
      cause,
      label: causeName(view, cause),
      isChosen: cause === view.labels.cause,
      spread: spread.get(cause),
    }))
    .sort((a, b) => (b.spread?.rate_spread ?? -1) - (a.spread?.rate_spread ?? -1));
  if (items.length < 2) return null;
  const dimensions = distinct(terms.map(term => term.row.dimension));
  const series = terms
    .filter(term => !term.row.is_reference)
    .map(({ row, label, colour }) => ({
      name: label,
      colour,
      symbol: SYMBOLS[dimensions.indexOf(row.dimension) % SYMBOLS.length],
      isCentred: true,
      get: ({ cause }) => {
        const found = rows.find(
          each => each.cause === cause && each.dimension === row.dimension && each.level === row.level,
        );
        return found ? view.estimate(found, "points") : absent("not scored");
      },
    }));
  const charted = items.filter((item, place) => place < MOST_CAUSES || item.isChosen);
  return figure(view, {
    name: "Modelled points by cause, the widest spread of rates first",
    scope: scope(view, { without: [...options.without, "cause"] }),
    remark: `The trait that each is set against has 0 points.${charted.length < items.length ? ` The table has all ${items.length} causes.` : ""}`,
    rows: items,
    columns: [
      textColumn("Cause", item => item.label),
      numberColumn("Spread of rates", item => item.spread?.rate_spread, 2),
      numberColumn("Range of scores", item => item.spread?.score_range),
      ...series.map(each => figureColumn(`${each.name}: modelled points`, each.get, 0)),
    ],
    chart: dots(charted, { series, digits: 0, axis: "Points: more is better", line: { value: 0 } }),
  });
}

export function scores(view) {
  const { dataset } = view;
  const totals = Object.fromEntries(dataset.social.map(axis => [axis.name, axis.total]));
  const rows = view.rows("risk_score_points", { ...totals, cause: null });
  const terms = rows
    .filter(row => row.cause === view.labels.cause)
    .sort((a, b) => inOrder(a.dimension, b.dimension) || inOrder(a.level, b.level))
    .map(row => {
      const axis = dataset.axis(row.dimension);
      return {
        row,
        label: levelName(axis, row.level),
        colour: levelColour(axis, row.level),
        isChosen: view.labels[axis.name] === row.level,
        figure: scaled(view.estimate(row, "coefficient", MODELLED), -10),
      };
    });
  if (!terms.length) return { lack: view.whyNone("risk_score_points", totals) };
  const free = terms.filter(term => !term.row.is_reference);
  const most = largest(
    free.filter(term => isKnown(term.figure)),
    term => Math.abs(term.figure.value),
  );
  if (!most) return lacking([...free, { figure: { ...absent("not computed"), codes: terms[0].figure.codes } }]);
  const referenceOf = ({ row }) => terms.find(term => term.row.dimension === row.dimension && term.row.is_reference);
  const people = row => peopleName(view, { ...totals, [row.dimension]: row.level });
  const options = { without: dataset.social.map(axis => axis.name) };
  const size = side(most.figure, 0)
    ? `, or about ${number(Math.exp(most.row.coefficient), 2)} times the risk of dying`
    : ", which is not clearly different from none";
  return {
    findings: [
      say(
        view,
        `at the same age, and with other traits equal, the largest difference was that of ${people(most.row)} from ${people(referenceOf(most).row)}: ${stated(most.figure, 1, "points")}${size}`,
        options,
      ),
    ],
    body: [
      panels(
        dotFigure(
          view,
          free.map(term => ({ ...term, label: `${term.label}, against ${referenceOf(term).label}` })),
          {
            name: "Points for each trait",
            scope: scope(view, options),
            remark: "A group's score is the sum of its whole points.",
            of: "Trait",
            heading: "Points",
            digits: 1,
            axis: "Points: more is better",
            line: { value: 0 },
            more: [textColumn("Whole points", term => (has(term.row.points) ? signed(term.row.points) : null))],
          },
        ),
        byCause(view, rows, terms, totals, options),
      ),
      scoreOf(
        view,
        terms.map(term => term.row),
        options,
      ),
    ],
  };
}
