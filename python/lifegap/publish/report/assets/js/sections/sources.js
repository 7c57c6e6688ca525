// Warnings, sources, settings, how to read the report, and a methods paragraph.

import { REPORT } from "#data/files.js";
import { element } from "#page/elements.js";

const INTERVALS = {
  "fay-feuer": "the gamma method of Fay and Feuer (1997)",
  tiwari: "the modified gamma method of Tiwari et al. (2006)",
  dobson: "the method of Dobson et al. (1991)",
};
const TERMS = {
  "Age-adjusted rate":
    "The rate that a group would have if its people had the ages of a standard population. It compares places fairly where their ages differ.",
  Interval:
    "How far chance alone could have moved a figure. A difference is called clear only where chance cannot explain it.",
  "Hidden, or a range":
    "The source hid some small counts, so only the least and the most that the figure can be are known.",
  Withheld: "The publisher left the figure out. Either its count is small, or it could give a small count away.",
  "Not released": "The publisher chose not to divide the deaths this finely, or they are too few for it.",
  Unreliable: "It rests on so few deaths that it could change much by chance.",
  Provisional:
    "Deaths are still being registered, or some have no cause yet. The count can only rise, so it is too early to say that it fell.",
  Modelled: "It comes from a fitted model, and was not counted.",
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
      "The interval of a rank runs from one more than the areas that are clearly higher to the number that are not clearly lower. Smoothed rates are posterior means under a Poisson-gamma model that is fitted across the areas of one parent.",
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
        : `Rates were adjusted directly to the ${view.standard} standard population, with limits by ${method}.`),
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

// `omitted` are the sections that this dataset cannot have, each with its reason.
export function sources(view, shown, omitted) {
  const { issues, sources: files } = view.dataset;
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
      "Sources",
      files.map(file => [
        file.file ?? "",
        sentences([file.format, file.filters, file.citation]),
        file.sha256 && element("code", {}, `SHA-256 ${file.sha256}`),
      ]),
    ),
    part(
      "How to read the figures",
      Object.entries(TERMS).map(([term, meaning]) => [`${term}.`, meaning]),
    ),
    part(
      "Not in this report",
      omitted.map(({ name, why }) => [`${name}.`, why]),
    ),
    element("h3", {}, "Publishing rule"),
    element("p", {}, REPORT.rule),
    element("h3", {}, "Methods"),
    element("p", { id: "methods" }, methods(view, shown)),
    element("h3", {}, "Settings"),
    element("p", { className: "aside" }, settings.map(([name, value]) => `${name}: ${value}`).join(" · ")),
  ];
}
