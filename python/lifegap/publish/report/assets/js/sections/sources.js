// The one page for whoever builds or checks the report: warnings, remedies, files, settings and a methods paragraph.

import { REPORT } from "#data/files.js";
import { notRun } from "#data/lacks.js";
import { element } from "#page/elements.js";
import { isThere, SECTIONS } from "#sections/all.js";
import { TERMS } from "#words/terms.js";

const MOST_REMEDIES = 30;
const INTERVALS = {
  "fay-feuer": "the gamma method of Fay and Feuer (1997)",
  tiwari: "the modified gamma method of Tiwari et al. (2006)",
  dobson: "the method of Dobson et al. (1991)",
};

function methods(view, shown) {
  const { settings, dataset } = view;
  const method =
    settings.match_wonder && view.standard === "us2000" ? "CDC WONDER's method" : INTERVALS[settings.intervals];
  const adjusted = view.rows("adjusted_rates", { [view.by]: null }).filter(row => (row.rate ?? row.rate_min) !== null);
  const isPublished = adjusted.some(row => row.note_codes?.includes("published_rate"));
  const lifeTable = dataset.sources.some(source => /life table/.test(source.format))
    ? "a life table supplied by the analyst"
    : "the WHO standard life table";
  const bySection = {
    ypll: `Years of potential life lost were counted to age ${settings.ypll_age}, from the midpoint of each age band. Years of life lost use ${lifeTable}.`,
    life:
      settings.life_table_method === "hmd"
        ? "Life tables follow the protocol of the Human Mortality Database."
        : "Life expectancy is by Chiang's method, with the variance of Silcocks et al. (2001) for the open band.",
    areas:
      dataset.holds.includes("area_ranks") &&
      "The interval of a rank runs from one more than the areas that are clearly higher to the number that are not clearly lower. Smoothed rates are posterior means under a Poisson-gamma model that is fitted across the areas of one parent. Modelled life expectancies are by TOPALS, with the parent's rates as the standard.",
    rates:
      dataset.holds.includes("rate_decomposition") &&
      "Differences in crude rates were split by Kitagawa's (1955) method.",
    avoidable: "Avoidable deaths follow the list of the OECD and Eurostat.",
    lifespans: "Lifespan variation is e-dagger, the mean life expectancy at the age of death.",
    gap: "Gaps follow Pifarré i Arolas et al.",
    decomposition: "Differences in life expectancy were decomposed by Arriaga's (1984) method.",
    changes:
      "Each period was compared with an earlier one of the same length and season, with limits recovered from those of the two (Zou and Donner 2008). Changes in life expectancy were decomposed by Arriaga's (1984) method, with limits by the delta method.",
    provisional:
      "Final counts of provisional periods were predicted from the delays with which earlier deaths were registered and given their cause.",
    trends:
      dataset.holds.includes("trends") &&
      `Annual percent change is from weighted least squares of the log rate on the year${dataset.ran("joinpoints") ? `, with the number of joinpoints ${"joinpoints" in settings ? `fixed at ${settings.joinpoints}` : "chosen by weighted BIC"}` : ""}.${settings.match_joinpoint === false ? " Where rates have standard errors, their scatter about the trend was taken as no less than those errors imply." : ""}`,
    excess: `Expected deaths were fitted to the baseline ${settings.baseline}, and the intervals of excess deaths carry the baseline's own error.`,
    scores:
      "Risk scores are from a Cox model on grouped data with age as the time scale, after Bergeron-Boucher et al.",
    bounds: `Bounds follow Xu et al. (2021), with ${settings.draws} draws (seed ${settings.seed}); they describe what is hidden, not sampling error.`,
  };
  return [
    settings.synthetic && "The data are synthetic.",
    `Estimates were computed with lifegap ${REPORT.version}.`,
    `Crude rates and standardised mortality ratios have exact Poisson ${dataset.confidence} limits.`,
    adjusted.length > 0 &&
      (isPublished
        ? "Age-adjusted rates are the source's own."
        : `Rates were adjusted directly to the ${dataset.words.standards[view.standard]}, with limits by ${method}.`),
    view.rivals.length > 0 &&
      "Limits of ratios and differences were recovered from those of their two sides (Zou and Donner 2008).",
    settings.pool > 1 && `Periods that span ${settings.pool} years pool deaths and populations over rolling windows.`,
    settings.annualise && "Populations were scaled to the length of time that the deaths cover.",
    ...Object.keys(bySection)
      .filter(id => shown.has(id))
      .map(id => bySection[id]),
    dataset.issues.some(issue => issue.code === "hidden_counts") &&
      "Counts hidden by the source were carried as ranges, and an estimate is given only where half its range is within 1% of it or within one standard error.",
  ]
    .filter(Boolean)
    .join(" ");
}

// `sections` are all the others, made for this view.
export function sources(view, sections) {
  const { dataset } = view;
  const { issues, sources: files } = dataset;
  const shown = new Set(sections.filter(section => !section.lack).map(section => section.id));
  const omitted = SECTIONS.filter(section => !isThere(section, dataset));
  const part = (heading, items) =>
    items.length > 0 && [
      element("h3", {}, heading),
      element(
        "ul",
        {},
        items.map(([lead, ...rest]) => element("li", {}, element("strong", {}, lead), " ", rest)),
      ),
    ];
  const settings = Object.entries(view.settings).filter(([name]) => name !== "description");
  const sentences = texts => texts.filter(Boolean).map(text => text.replace(/\.?$/, ". "));
  return [
    part(
      "Warnings and notes",
      issues
        .toSorted((a, b) => b.severity.localeCompare(a.severity))
        .map(issue => [issue.severity === "warning" ? "Warning." : "Note.", sentences([issue.message, issue.remedy])]),
    ),
    part(
      "Notes on this view's figures, and what would mend them",
      [...new Set(view.remedies.values())].slice(0, MOST_REMEDIES).map(remedy => ["", remedy]),
    ),
    part(
      "Sources",
      files.map(file => [
        file.file ?? "",
        sentences([file.format, file.filters, file.citation]),
        file.sha256 && element("code", {}, `SHA-256 ${file.sha256}`),
      ]),
    ),
    part(
      "How to read the figures",
      TERMS.map(([term, meaning]) => [`${term}.`, meaning]),
    ),
    part(
      "Causes that have a shorter name here",
      [...dataset.causeNames]
        .filter(([cause]) => dataset.axis("cause").offers(cause))
        .map(([cause, name]) => [`${name}:`, cause]),
    ),
    part(
      "Not in this report",
      omitted.map(({ name, table, needs }) => [
        `${name}.`,
        `This needs ${needs}. ${notRun(dataset, table)?.remedy ?? ""}`,
      ]),
    ),
    element("h3", {}, "Publishing rule"),
    element("p", {}, REPORT.rule),
    element("h3", {}, "Methods"),
    element("p", { id: "methods" }, methods(view, shown)),
    element("h3", {}, "Settings"),
    element("p", { className: "aside" }, settings.map(([name, value]) => `${name}: ${value}`).join(" · ")),
  ];
}
