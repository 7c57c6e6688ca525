// The first screen: the headline figures beside the region's and the state's, two pictures, and the main findings.

import { has } from "#basics.js";
import { isKnown } from "#data/figures.js";
import { doubts, reasonOf } from "#data/judgement.js";
import { addressOf } from "#page/address.js";
import { aside, element, panels } from "#page/elements.js";
import { link } from "#sections/common.js";
import { surroundings, verdicts } from "#sections/ranks.js";
import { ownTrend } from "#sections/trends.js";
import { capital, containerName, either, the } from "#words/names.js";
import { amount, briefly, interval } from "#words/numbers.js";
import { say, scope } from "#words/scope.js";

// The topics that the first screen draws on, and that a printed brief has.
export const BRIEF = ["rates", "causes", "avoidable", "life", "areas", "changes", "trends", "excess"];
const NEWS = ["excess", "changes", "trends", "causes", "rates", "areas"];
const PICTURES = ["areas", "excess", "causes", "rates", "life"];
const MOST_NEWS = 5;

export const leadingRate = view => view.firstKnown(["adjusted_rate", "crude_rate"], [{}]);
export const hasHeadlines = view => Boolean(leadingRate(view)) || isKnown(view.measured(view.measures.deaths));

// The count, the best rate that there is, years lost and life expectancy.
function headlines(view) {
  const { deaths, adjusted_rate: adjusted, ypll_rate: ypll, life_expectancy: life } = view.measures;
  const lives = view.firstKnown(["life_expectancy", "smoothed_life_expectancy"], [{}]) ?? life;
  return [deaths, leadingRate(view) ?? adjusted, ypll, lives].filter(
    measure => measure === deaths || view.dataset.holds.includes(measure.table),
  );
}

function tile(view, measure) {
  const figure = view.measured(measure);
  const name =
    { deaths: "Deaths", ypll_rate: `Years of life lost before ${view.settings.ypll_age}, age-adjusted` }[measure.key] ??
    capital(view.nameOf(measure));
  const marks = doubts(figure);
  const size = isKnown(figure)
    ? [element("strong", {}, amount(figure, measure.digits)), " ", element("span", { className: "unit" }, measure.unit)]
    : element("span", { className: "absent" }, capital(figure.absence));
  const beside = surroundings(view).map(place => {
    const theirs = view.measured(
      measure.key === "smoothed_life_expectancy" ? view.measures.life_expectancy : measure,
      place.where,
    );
    return (
      isKnown(theirs) &&
      element("div", {}, `${containerName(view, place)}: `, element("span", {}, briefly(theirs, measure.digits)))
    );
  });
  return element(
    "div",
    { className: "tile", "data-measure": measure.key, "data-scope": scope(view, measure) },
    element("dt", {}, name, measure.ofAllCauses && view.labels.cause !== "All" && ", all causes"),
    element("dd", { className: isKnown(figure) && !has(figure.value) ? "size long" : "size" }, size),
    element(
      "dd",
      {},
      has(figure.lower) && `${figure.confidence} interval ${interval(figure, measure.digits)} `,
      marks.map(words => [element("span", { className: "tag" }, words), " "]),
    ),
    element("dd", { className: "beside" }, beside),
  );
}

// A measure that neither the place nor its surroundings have gets a few words in place of a tile.
function tiles(view) {
  const wheres = [{}, ...surroundings(view).map(place => place.where)];
  const isShown = measure => measure.key === "deaths" || view.firstKnown([measure.key], wheres);
  const lacking = headlines(view).filter(measure => !isShown(measure));
  const names = either(lacking.map(measure => the(view.nameOf(measure))));
  return [
    element(
      "dl",
      { className: "tiles" },
      headlines(view)
        .filter(isShown)
        .map(measure => tile(view, measure)),
    ),
    lacking.length > 0 && aside(`This view has no figure for ${names}. ${reasonOf(view.measured(lacking[0]))}`),
  ];
}

// `causesOffer` is the nearest view with causes of death, if this one has none. Also gives the sections whose pictures it shows.
export function overview(view, sections, causesOffer) {
  const find = id => sections.find(section => section.id === id);
  const [rate, deaths] = [leadingRate(view), view.measured(view.measures.deaths)];
  const trend = ownTrend(view, rate ?? view.measures.deaths);
  const shown = PICTURES.map(find)
    .filter(section => section?.picture)
    .slice(0, trend ? 1 : 2);
  const standing = rate && say(view, verdicts(view, rate), rate);
  const news = [
    standing && [standing, " ", link("profile", "Profile")],
    ...NEWS.map(find)
      .filter(section => section?.news)
      .map(({ id, name, news: clause }) => [clause.cloneNode(true), " ", link(id, name)]),
  ];
  const toCauses = causesOffer && [
    "This view has no leading causes. ",
    element(
      "a",
      { href: addressOf({ ...causesOffer.changes, section: "causes" }) },
      `See those for ${causesOffer.name}`,
    ),
  ];
  const lines = [...news.filter(Boolean).slice(0, MOST_NEWS), toCauses].filter(Boolean);
  return {
    shown,
    lack: !hasHeadlines(view) && deaths,
    body: [
      tiles(view),
      panels(
        trend,
        shown.map(section => section.picture()),
      ),
      element(
        "ul",
        { className: "news" },
        lines.map(line => element("li", {}, line)),
      ),
      aside(view.settings.description),
      view.dataset.is_cut &&
        aside(
          "This copy of the report had no room for every place and cause. Each topic says so where its figures are missing.",
        ),
    ],
  };
}
