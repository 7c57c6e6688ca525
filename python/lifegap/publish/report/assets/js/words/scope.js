// What a figure or a sentence is about. The page's heading says it once, and it goes with whatever is saved or copied.
// Options: `without` names the dimensions that it runs along; `where` replaces the view's labels; `standard` names the
// standard population; and `ages: false` is for a measure that says its own. A measure serves as options.

import { has } from "#basics.js";
import { element } from "#page/elements.js";
import { capital, causeName, levelName, listed, lower, placeName } from "#words/names.js";
import { ages as agesOf } from "#words/numbers.js";

// A sum of the races that a file happens to have is not everyone.
function coverage(dataset, labels, shown) {
  const axis = dataset.axis("race_ethnicity");
  const isSummed = dataset.issues.some(issue => issue.code === "summed_total");
  if (!axis || !isSummed || (shown(axis.name) && labels[axis.name] !== axis.total)) return null;
  const races = axis.sorted().filter(level => level !== axis.total);
  return `totals are of ${listed(races.map(level => levelName(axis, level)))} people only`;
}

function parts(view, { without = [], where = {}, standard = false, ages = true, ofAllCauses = false, place }) {
  const { dataset } = view;
  const labels = { ...view.labels, ...(ofAllCauses ? { cause: dataset.axis("cause").total } : {}) };
  for (const name of Object.keys(labels)) labels[name] = where[name] ?? labels[name];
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
  const isAlongGrouping = view.grouping && !shown(view.grouping.name);
  const states = [
    dataset.periods.get(labels.period)?.is_partial && "incomplete",
    dataset.isProvisional(labels.period, labels.cause) && "provisional",
  ].filter(Boolean);
  return {
    place: place ?? (isAlongGrouping ? levelName(dataset.axis("area"), labels.area) : placeName(view)),
    period:
      hasPeriod &&
      `${levelName(dataset.axis("period"), labels.period)}${states.length ? ` (${states.join(", ")})` : ""}`,
    cause: shown("cause") && causeName(view, labels.cause),
    groups: groups.filter(isGrouped).map(axis => levelName(axis, labels[axis.name])),
    ages: shown(byAge?.name) && shown("ages") && (someAges || (ages && row && "all ages")),
    standard: standard && `adjusted to the ${dataset.words.standards[view.standard]}`,
    covered: coverage(dataset, labels, shown),
    span: row?.note_codes?.includes("not_per_year") && "rates are not per year",
    synthetic: view.settings.synthetic && "synthetic data",
  };
}

const joined = found => {
  const text = Object.values(found).flat().filter(Boolean).join(" · ");
  return text && `${capital(text)}.`;
};

// "Ohio · 2020 · All causes · Female · all ages · adjusted to the 2000 US standard population."
export const scope = (view, options = {}) => joined(parts(view, options));

// Of such a scope, what the page's heading does not say.
export function beyondHeading(view, text) {
  const said = new Set(scope(view).slice(0, -1).toLowerCase().split(" · "));
  return joined(
    text
      .slice(0, -1)
      .split(" · ")
      .filter(part => !said.has(part.toLowerCase())),
  );
}

// A sentence. It names its cause only where that is not the heading's.
export function say(view, clause, options = {}) {
  if (!clause) return null;
  const own = parts(view, options);
  const lead = own.cause && own.cause !== causeName(view, view.labels.cause) ? `for ${lower(own.cause)}, ` : "";
  return element("span", { "data-scope": joined(own) }, `${capital(lead + clause)}.`);
}
