// Figures over the periods, with the lines that were fitted to them.

import { BLUE, INK, nthColour } from "#charts/colours.js";
import { lines } from "#charts/lines.js";
import { absent, apart, isKnown } from "#data/figures.js";
import { is } from "#data/judgement.js";
import { panels } from "#page/elements.js";
import { figure } from "#page/figure.js";
import { option, pickers } from "#page/pickers.js";
import { figureColumn, textColumn } from "#page/table.js";
import {
  along,
  anyKnown,
  breaks,
  byPeer,
  comparedHeading,
  lacking,
  markedPeriod,
  referenceName,
  ticksOf,
} from "#sections/common.js";
import { fitOf, turns } from "#sections/joinpoints.js";
import { ofOwn, surroundings } from "#sections/ranks.js";
import { unclear } from "#words/claims.js";
import { among, capital, containerName, periodName, placeName, spoken, the, who } from "#words/names.js";
import { briefly } from "#words/numbers.js";
import { say, scope } from "#words/scope.js";

const MEASURES = ["adjusted_rate", "crude_rate", "ypll_rate", "life_expectancy", "deaths"];

// Weeks and months are compared with the same time of other years, where there are any.
function ofOneSeason(view, points) {
  const day = point => Date.parse(view.dataset.periods.get(point.period)?.starts_on) / 864e5;
  const same = points.filter(point => (day(points.at(-1)) - day(point) + 3.5) % 365.25 < 7);
  return same.length > 1 ? same : points;
}

// From the first whole and final period to the chosen one, or else the last. A last step far larger than the others is told alone.
function movement(view, points, { digits, unit }) {
  const whole = points.filter(
    ({ figure, period }) =>
      isKnown(figure) && !is(figure, "provisional") && !view.dataset.periods.get(period)?.is_partial,
  );
  const chosen = whole.findIndex(point => point.period === view.labels.period);
  const known = ofOneSeason(view, chosen > 0 ? whole.slice(0, chosen + 1) : whole);
  if (known.length < 2) return null;
  const steps = known.slice(1).map((point, place) => Math.abs(point.figure.min - known[place].figure.min));
  const isBreak = known.length > 4 && steps.at(-1) > 1.5 * Math.max(...steps.slice(0, -1));
  const [first, last, end] = [known[0], known.at(isBreak ? -2 : -1), known.at(-1)];
  const direction = (from, to) => ["fell", null, "rose"][apart(to.figure, from.figure) + 1];
  const at = (point, words = "") =>
    `${briefly(point.figure, digits, words)} in ${spoken(periodName(view.dataset, point.period))}`;
  const doubt = unclear(first.figure, last.figure);
  const moved = direction(first, last)
    ? `${direction(first, last)} from ${at(first)} to ${at(last, unit)}`
    : `was ${at(first)} and ${at(last, unit)}${doubt}`;
  return isBreak
    ? `${moved}, and then ${direction(last, end) ? `${direction(last, end)} to` : "was"} ${at(end)}`
    : moved;
}

function seriesOf(view, peers, get) {
  const ticks = ticksOf(view, view.dataset.periodsLike(view.labels.period));
  const points = peer =>
    ticks.map(({ x, period }) => ({ x, period, label: markedPeriod(view, period), figure: get(peer, period) }));
  return { ticks, series: byPeer(view, peer => ({ points: points(peer) }), peers) };
}

// `fit` gives a series' fitted points, if it has any.
function trendFigure(
  view,
  { ticks, series },
  { name, options, fit = () => [], of = comparedHeading(view), isBrief, ...chart },
) {
  const drawn = series.filter(each => anyKnown(each.points) && !each.isLeftover);
  const fitted = drawn
    .map(each => ({ ...each, label: null, isCurve: true, dash: "dash", points: fit(each) }))
    .filter(each => each.points.length);
  const rows = series.flatMap(each =>
    each.points.map(point => ({
      ...point,
      group: each.label,
      fitted: fitted.find(({ peer }) => peer === each.peer)?.points.find(({ x }) => x === point.x)?.figure,
    })),
  );
  const plotted = lines(
    [...fitted, ...drawn.map(each => ({ ...each, isUnjoined: fitted.some(({ peer }) => peer === each.peer) }))],
    { ...chart, ticks },
  );
  const partial = ticks
    .filter(tick => view.dataset.periods.get(tick.period)?.is_partial)
    .map(tick => `${tick.label} is incomplete.`);
  const provisional = ticks.find(tick => view.dataset.isProvisional(tick.period, view.labels.cause));
  return figure(view, {
    name,
    rows,
    isBrief,
    scope: `${ticks[0].label} to ${ticks.at(-1).label} · ${scope(view, options)}`,
    remark: [...partial, provisional && `Figures from ${provisional.label} on are provisional.`, breaks(rows)]
      .filter(Boolean)
      .join(" "),
    chart: { ...plotted, key: [...plotted.key, ...(fitted.length ? [{ label: "Modelled trend", mark: "dash" }] : [])] },
    columns: [
      textColumn(of, row => row.group),
      textColumn("Period", row => row.label),
      figureColumn(chart.axis, row => row.figure, chart.digits),
      ...(fitted.length ? [figureColumn("Fitted", row => row.fitted ?? absent("not fitted"), chart.digits)] : []),
    ],
  });
}

// The reader's own place, beside its region and its state.
export function ownTrend(view, measure) {
  const places = [
    { label: placeName(view) || "All", where: {}, colour: BLUE },
    ...(measure.key === "deaths" ? [] : surroundings(view)).map(each => ({
      label: containerName(view, each),
      where: each.where,
      colour: each.grouping ? nthColour(2) : INK,
    })),
  ];
  const periods = view.dataset.periodsLike(view.labels.period);
  const hasFigure = period => places.some(place => isKnown(view.measured(measure, { ...place.where, period })));
  const ticks = ticksOf(view, periods.slice(periods.findIndex(hasFigure), periods.findLastIndex(hasFigure) + 1));
  const series = places.map(place => ({
    ...place,
    points: ticks.map(({ x, period }) => ({
      x,
      label: markedPeriod(view, period),
      figure: view.measured(measure, { ...place.where, period }),
    })),
  }));
  const options = { ...measure, without: ["period"] };
  return (
    series.some(each => each.points.filter(point => isKnown(point.figure)).length > 1) &&
    trendFigure(
      view,
      { ticks, series },
      {
        ...measure,
        name: `Trend in ${the(measure.name)}`,
        options,
        of: "Place",
        height: 240,
        zero: true,
        isBrief: true,
      },
    )
  );
}

export function trends(view) {
  if (view.dataset.periodsLike(view.labels.period).length < 2)
    return { lack: absent("not in the data", "No other period has the length of this one.") };
  const over = measure =>
    seriesOf(view, view.peers, (peer, period) => view.measured(measure, { ...peer.where, period }));
  const isSeries = ({ series }) => series.some(each => each.points.filter(point => isKnown(point.figure)).length > 1);
  const found = new Map(
    MEASURES.filter(key => key !== "life_expectancy" || view.labels.cause === "All")
      .map(key => [key, over(view.measures[key])])
      .filter(([, each]) => isSeries(each)),
  );
  if (!found.size)
    return lacking([
      ...over(view.measures.deaths).series.flatMap(each => each.points),
      { figure: absent("not in the data", "Only one period has a figure.") },
    ]);
  const [key, chooser] = option(view, "trends.measure", "Measure", [...found.keys()], each =>
    capital(view.measures[each].name),
  );
  const [measure, own] = [view.measures[key], found.get(key)];
  const name = view.nameOf(measure);
  const options = along(view, { ...measure, without: ["period"] });
  const ratios = seriesOf(view, view.rivals, (peer, period) => view.ratio(peer, key, { period }));
  const moved = ({ series }, peer, format) =>
    movement(view, series.find(each => each.peer === peer)?.points ?? [], format);
  const focusMoved = moved(own, view.focus, measure);
  const [ownMoved, ratioMoved] = [moved(own, view.own, measure), moved(ratios, view.focus, { digits: 2 })];
  const [fits, ratioFits] = [fitOf(view, key, null), fitOf(view, `${key}_ratio`, view.by)];
  const turned = turns(view, name, fits, ratioFits, options);
  const ownOptions = { ...measure, without: ["period"] };
  return {
    lacksOwn: !ownMoved,
    news: ownMoved && say(view, `${the(name)} ${ownMoved}`, ownOptions),
    findings: [
      ownMoved || !focusMoved
        ? say(
            view,
            ofOwn(
              view,
              `${the(name)} ${ownMoved ?? "is known for too few whole and final periods to say how it moved"}`,
            ),
            ownOptions,
          )
        : say(view, `${among(view, view.focus)}, ${the(name)} ${focusMoved}`, options),
      say(view, turned.clause, ownOptions),
      ratioMoved && say(view, `the ratio of ${who(view, view.focus)} to ${referenceName(view)} ${ratioMoved}`, options),
    ],
    body: [
      pickers(chooser),
      panels(
        trendFigure(view, own, {
          name: capital(name),
          options,
          fit: fits.points,
          digits: measure.digits,
          axis: measure.axis,
          zero: key !== "life_expectancy",
        }),
        isSeries(ratios) &&
          trendFigure(view, ratios, {
            name: `As a multiple of that of ${referenceName(view)}`,
            options,
            fit: ratioFits.points,
            digits: 2,
            axis: "Times as high",
            line: 1,
          }),
      ),
      turned.body,
    ],
  };
}
