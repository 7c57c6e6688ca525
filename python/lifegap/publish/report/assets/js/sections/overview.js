// The first screen: any failed check, the headline figures, and the findings that matter most.

import { has } from "#basics.js";
import { isKnown } from "#data/figures.js";
import { REPORT } from "#data/files.js";
import { addressOf } from "#page/address.js";
import { aside, callout, element } from "#page/elements.js";
import { capital, containerName, listed } from "#words/names.js";
import { amount, counted, doubts, interval, stated } from "#words/numbers.js";
import { say } from "#words/scope.js";

const NEWS = ["areas", "changes", "trends", "excess", "rates", "causes"];

export const link = (section, text) => element("a", { href: addressOf({ section, page: null }) }, text);

// The count, the best rate that there is, years lost and life expectancy.
function headlines(view) {
  const { deaths, adjusted_rate: adjusted, ypll_rate: ypll, life_expectancy: life } = view.measures;
  const rate = view.firstKnown(["adjusted_rate", "crude_rate"], [{}]) ?? adjusted;
  return [deaths, rate, ypll, life].filter(measure => measure === deaths || view.dataset.holds.includes(measure.table));
}

function tile(view, measure) {
  const figure = view.measured(measure);
  const nearest = measure.key !== "deaths" && view.containers.find(each => !each.grouping);
  const theirs = nearest && view.measured(measure, nearest.where);
  const name = `${measure.key === "deaths" ? "Deaths" : capital(view.nameOf(measure))}${measure.ofAllCauses && view.labels.cause !== "All" ? ", all causes" : ""}`;
  const marks = doubts(figure);
  const size = isKnown(figure)
    ? [
        element("strong", { className: marks.length ? "doubtful" : "" }, amount(figure, measure.digits)),
        " ",
        element("span", { className: "unit" }, measure.unit),
      ]
    : element("span", { className: "absent" }, capital(figure.absence));
  return element(
    "div",
    { className: "tile", "data-measure": measure.key },
    element("dt", {}, name),
    element("dd", { className: "size" }, size),
    has(figure.lower) && element("dd", {}, `${figure.confidence} interval ${interval(figure, measure.digits)}`),
    marks.length > 0 &&
      element(
        "dd",
        {},
        marks.map(words => [element("span", { className: "tag" }, words), " "]),
      ),
    theirs &&
      isKnown(theirs) &&
      element("dd", {}, `${containerName(view, nearest)}: ${stated(theirs, measure.digits, "", false)}`),
  );
}

const tiles = view =>
  element(
    "dl",
    { className: "tiles" },
    headlines(view).map(measure => tile(view, measure)),
  );

export function alarms(view) {
  const failed = view.dataset.checks.filter(check => check.passed === false);
  return [
    !REPORT.is_protected && callout("Not for publication.", REPORT.rule),
    view.unmet.length > 0 &&
      callout(
        "This is not the view that the link names.",
        `This report has no ${listed(view.unmet.map(each => `“${each}”`))}.`,
      ),
    failed.map(check =>
      callout("A check failed.", check.message ?? check.subject, " ", link("checks", "See the checks")),
    ),
  ];
}

// What no section says: the size of the whole. Where there is none, why.
export function opening(view) {
  const [deaths, rate] = headlines(view).map(measure => ({ measure, figure: view.measured(measure) }));
  const rated =
    rate &&
    isKnown(rate.figure) &&
    `the ${rate.measure.name} was ${stated(rate.figure, rate.measure.digits, rate.measure.unit)}`;
  if (isKnown(deaths.figure))
    return say(view, `there were ${stated(deaths.figure, 0, "deaths")}${rated ? `, and ${rated}` : ""}`, rate?.measure);
  return [
    say(view, `the number of deaths is ${stated(deaths.figure)}${rated ? `, and ${rated}` : ""}`, rate?.measure),
    " ",
    deaths.figure.note,
  ];
}

export function overview(view, sections) {
  const { issues, is_cut: isCut } = view.dataset;
  const warnings = issues.filter(issue => issue.severity === "warning" && issue.code !== "check_failed").length;
  const news = NEWS.map(id => sections.find(section => section.id === id)).filter(
    section => section?.isNews && section.findings?.[0],
  );
  return [
    alarms(view),
    tiles(view),
    element(
      "ul",
      { className: "news" },
      element("li", {}, opening(view)),
      news.map(({ id, name, findings }) => element("li", {}, findings[0].cloneNode(true), " ", link(id, name))),
    ),
    aside([
      [view.settings.description, ...issues.filter(issue => issue.code === "summed_total").map(issue => issue.message)]
        .filter(Boolean)
        .join(" "),
      " ",
      link("sources", warnings ? `${counted(warnings, "warning")}, sources and methods` : "Sources and methods"),
    ]),
    isCut &&
      aside(
        "This single file had no room for every place and cause. Each section says so where its figures are missing.",
      ),
  ];
}
