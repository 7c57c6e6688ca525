// What a figure or a sentence is about, so that it is true when quoted alone.
// Options: `without` names the dimensions that it runs along; `where` replaces the view's labels; `standard` names the
// standard population; and `ages: false` is for a measure that says its own. A measure serves as options.

import { has } from "#basics.js";
import { element } from "#page/elements.js";
import { capital, causeName, levelName, placeName, spoken } from "#words/names.js";
import { ages as agesOf } from "#words/numbers.js";

function parts(view, { without = [], where = {}, standard = false, ages = true, ofAllCauses = false, place }) {
  const { dataset } = view;
  const labels = { ...view.labels, ...(ofAllCauses ? { cause: dataset.axis("cause").total } : {}), ...where };
  const shown = name => !without.includes(name);
  const isGrouped = axis => shown(axis.name) && !axis.isAges && labels[axis.name] !== "All";
  const groups = dataset.axes.filter(axis => !["period", "area", "cause"].includes(axis.name) && !axis.isGrouping);
  const byAge = groups.find(axis => axis.isAges);
  const row =
    view.row("crude_rates", labels) ??
    view.row("crude_rates", { ...labels, ...Object.fromEntries(dataset.social.map(axis => [axis.name, null])) });
  const someAges =
    row && (row.age_from > 0 || has(row.age_to))
      ? `ages ${agesOf(row)}`
      : byAge && labels[byAge.name] !== byAge.total && `ages ${labels[byAge.name]}`;
  const hasPeriod = shown("period") && (labels.period !== "All" || dataset.axis("period").offered.length > 1);
  const isAlongPlaces = !shown("area") || dataset.groupings.some(axis => axis === view.grouping && !shown(axis.name));
  // A sum of the races that a file happens to have is not everyone.
  const isOfSome =
    shown("race_ethnicity") &&
    labels.race_ethnicity === "All" &&
    dataset.issues.some(issue => issue.code === "summed_total");
  const states = [
    dataset.periods.get(labels.period)?.is_partial && "incomplete",
    dataset.isProvisional(labels.period, labels.cause) && "provisional",
  ].filter(Boolean);
  return {
    place: place ?? (!isAlongPlaces && placeName(view)),
    period:
      hasPeriod &&
      `${levelName(dataset.axis("period"), labels.period)}${states.length ? ` (${states.join(", ")})` : ""}`,
    cause: shown("cause") && causeName(view, labels.cause),
    groups: groups.filter(isGrouped).map(axis => levelName(axis, labels[axis.name])),
    ages: shown(byAge?.name) && shown("ages") && (someAges || (ages && row && "all ages")),
    standard: standard && `${view.standard} standard`,
    covered: isOfSome && "only the racial groups in the data",
    span: row?.note_codes?.includes("not_per_year") && "rates not per year",
    synthetic: view.settings.synthetic && "synthetic data",
  };
}

// For a caption: "Ohio · 2020 · All causes · Female · all ages · us2000 standard."
export function scope(view, options = {}) {
  return `${capital(Object.values(parts(view, options)).flat().filter(Boolean).join(" · "))}.`;
}

// A whole sentence: "In Ohio in 2020, for Cancer (Female), ...".
export function say(view, clause, options = {}) {
  const { place, period, cause, groups, ages, standard, covered, span, synthetic } = parts(view, options);
  const details = [
    ...groups,
    ages !== "all ages" && ages,
    view.dataset.standards.length > 1 && standard,
    covered,
    span,
    synthetic,
  ]
    .filter(Boolean)
    .join(", ");
  const setting = [
    [place && `in ${spoken(place)}`, period && `${period.includes(" to ") ? "from" : "in"} ${spoken(period)}`]
      .filter(Boolean)
      .join(" "),
    cause && `for ${spoken(cause)}`,
  ]
    .filter(Boolean)
    .join(", ");
  if (!setting) return element("span", {}, `${capital(clause)}${details && ` (${details})`}.`);
  return element(
    "span",
    {},
    element("span", { className: "setting" }, `${capital(setting)}${details && ` (${details})`},`),
    ` ${clause}.`,
  );
}

export function sourceOf(dataset) {
  const files = [...new Set(dataset.sources.map(source => source.file).filter(Boolean))];
  const named =
    files.length > 3 ? `${files.slice(0, 2).join(", ")} and ${files.length - 2} more files` : files.join(", ");
  return `Source: ${dataset.settings.synthetic ? "synthetic data, " : ""}${named || `dataset ${dataset.name}`}. Computed with lifegap.`;
}
