// Why a table has no row for a group. Where it has one, that row's note says why it has no figure.

import { has } from "#basics.js";
import { absent, estimate } from "#data/figures.js";
import { REPORT } from "#data/files.js";
import { find, LEFT_OUT, NOT_LOADED } from "#data/store.js";

const ANALYSES = {
  burden_bounds: "bounds",
  risk_scores: "risk_scores",
  risk_score_points: "risk_scores",
  life_expectancy_decomposition: "decomposition",
  change_decomposition: "decomposition",
  age_structures: "decomposition",
  trend_segments: "joinpoints",
  area_ranks: "ranks",
  smoothed_rates: "smoothing",
  smoothed_life_expectancy: "smoothing",
};
const AMONG_SIBLINGS = "It is worked out for the main groups of places that are one of several parts of a whole.";
const HINTS = {
  infant_mortality: "It is worked out for groups that have births, at all ages together.",
  area_ranks: AMONG_SIBLINGS,
  smoothed_rates: AMONG_SIBLINGS,
  smoothed_life_expectancy: AMONG_SIBLINGS,
};

export const UNAVAILABLE = {
  [LEFT_OUT]: absent(
    LEFT_OUT,
    "This copy of the report had no room for these figures. Its publisher can make a fuller one.",
    "One file had no room for every figure. The report as a folder has them all: lifegap report -o site/",
  ),
  [NOT_LOADED]: absent(
    NOT_LOADED,
    "A part of this report could not be loaded. Try loading the page again.",
    "Keep the folder lifegap-files beside index.html.",
  ),
};

const toRun = table =>
  ANALYSES[table] && `Where the data allows, a build with --run ${ANALYSES[table]} fills ${table} for every group.`;

export function notRun(dataset, table) {
  return ANALYSES[table] && !dataset.ran(ANALYSES[table])
    ? absent("not run", "The publisher did not run this analysis.", toRun(table))
    : null;
}

function notReleased(dimensions) {
  const remedy = `This line in lifegap.yml would release more of this view: publish: [[${dimensions.join(", ")}]]`;
  return { ...absent(REPORT.codes.not_released.absence, null, remedy), codes: ["not_released"] };
}

export function whyNoRow(dataset, partitioning, table, labels) {
  const lack = find(dataset, partitioning, table, labels).lack;
  if (lack) return UNAVAILABLE[lack];
  const isChosen = name =>
    !has(labels[name]) || REPORT.tables[table]?.spans.includes(name) || REPORT.selection[name].includes(labels[name]);
  if (!Object.keys(REPORT.selection).every(isChosen))
    return absent("not in this report", "The report was written for other periods, areas or causes.");
  const group = Object.fromEntries(dataset.axes.map(({ name }) => [name, labels[name]]));
  const isThere = where => find(dataset, partitioning, "crude_rates", { ...group, ...where }).rows.length > 0;
  const all = dataset.axis("cause").total;
  const divided = dataset.axes.filter(
    axis => !["period", "cause"].includes(axis.name) && group[axis.name] !== axis.total,
  );
  const lacksCauses = table === "leading_causes" || (group.cause !== all && !isThere({}));
  if (!dataset.isReleasedWhole) {
    const listed = [...divided.map(axis => axis.name), ...(group.cause !== all || lacksCauses ? ["cause"] : [])];
    const isDivided = table === "age_specific_rates" || (lacksCauses && divided.length > 0);
    if (!isThere({}) || isDivided) return notReleased(table === "age_specific_rates" ? [...listed, "age"] : listed);
    const total = find(dataset, partitioning, "crude_rates", group).rows.find(
      row => !has(row.deaths_min ?? row.deaths),
    );
    // It is the group's whole count that is small, which says nothing of this figure.
    if (total?.note_codes?.match(/withheld|not_released/))
      return estimate(
        { ...total, note_codes: total.note_codes.replace("withheld small_count", "too_few_to_divide not_released") },
        "deaths",
      );
  }
  // A selection of causes leaves nothing to tell by.
  if (isThere({}) || (REPORT.selection.cause && !REPORT.selection.cause.includes(group.cause))) {
    return (
      notRun(dataset, table) ??
      absent("not computed", HINTS[table] ?? "This figure was not worked out for this group.", toRun(table))
    );
  }
  return absent("not in the data", "The data has nothing for this period, place, cause and group together.");
}
