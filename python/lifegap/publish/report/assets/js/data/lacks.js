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
  area_ranks: "places",
  smoothed_rates: "places",
};
const AMONG_SIBLINGS = "It is computed for places that are one of several parts of a whole.";
const HINTS = {
  infant_mortality: "It is computed for groups that have births, at all ages together.",
  area_ranks: AMONG_SIBLINGS,
  smoothed_rates: AMONG_SIBLINGS,
};

export const UNAVAILABLE = {
  [LEFT_OUT]:
    "This single file had no room for these figures. The report as a folder has them: lifegap report -o site/",
  [NOT_LOADED]:
    "A file of this report could not be loaded. Keep the folder lifegap-files beside index.html, and load the page again.",
};

export function notRun(dataset, table) {
  const analysis = ANALYSES[table];
  return analysis && !dataset.ran(analysis)
    ? absent("not run", `The build did not run this analysis. Where the data allows, --run ${analysis} does.`)
    : null;
}

function notReleased(dimensions) {
  const line = `publish: [[${dimensions.join(", ")}]]`;
  const note = `The publisher has not released these figures. This line in lifegap.yml would release them: ${line}`;
  return { ...absent(REPORT.absences.not_released, note), codes: ["not_released"] };
}

export function whyNoRow(dataset, shelf, table, labels) {
  const lack = find(dataset, shelf, table, labels).lack;
  if (lack) return absent(lack, UNAVAILABLE[lack]);
  const isChosen = name =>
    !has(labels[name]) || REPORT.tables[table]?.spans.includes(name) || REPORT.selection[name].includes(labels[name]);
  if (!Object.keys(REPORT.selection).every(isChosen))
    return absent("not in this report", "The report was written for other periods, areas or causes.");
  const group = Object.fromEntries(dataset.axes.map(({ name }) => [name, labels[name]]));
  const isThere = where => find(dataset, shelf, "crude_rates", { ...group, ...where }).rows.length > 0;
  const all = dataset.axis("cause").total;
  const divided = dataset.axes.filter(
    axis => !["period", "cause"].includes(axis.name) && group[axis.name] !== axis.total,
  );
  const lacksCauses = table === "leading_causes" || (group.cause !== all && !isThere({}));
  if (!dataset.isReleasedWhole) {
    const listed = [...divided.map(axis => axis.name), ...(group.cause !== all || lacksCauses ? ["cause"] : [])];
    const isDivided = table === "age_specific_rates" || (lacksCauses && divided.length > 0);
    if (!isThere({}) || isDivided) return notReleased(table === "age_specific_rates" ? [...listed, "age"] : listed);
    const total = find(dataset, shelf, "crude_rates", group).rows.find(row => !has(row.deaths_min ?? row.deaths));
    if (total?.note_codes?.match(/withheld|not_released/)) return estimate(total, "deaths");
  }
  // A selection of causes leaves nothing to tell by.
  if (isThere({}) || (REPORT.selection.cause && !REPORT.selection.cause.includes(group.cause))) {
    return (
      notRun(dataset, table) ??
      absent("not computed", HINTS[table] ?? "The warehouse has no such figure for this group.")
    );
  }
  return absent("not in the data", "The source has no row for this period, place, cause and group together.");
}
