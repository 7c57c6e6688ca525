// The reader's own place and people: their figure beside those of the places that contain them, and their rank.

import { has } from "#basics.js";
import { BLUE, GREY, ORANGE } from "#charts/colours.js";
import { apart, canJudge, codesOf, isKnown } from "#data/figures.js";
import { doubts } from "#data/judgement.js";
import { byPeer } from "#sections/common.js";
import { extremes, leftOut, pair } from "#words/claims.js";
import { containerName, ownSetting, placeName, spoken, the } from "#words/names.js";
import { briefly, number, stated } from "#words/numbers.js";
import { say } from "#words/scope.js";

export const SIDES = {
  higher: { label: "Higher", colour: ORANGE, words: "higher than" },
  unclear: { label: "Not clearly different", colour: GREY, words: "not clearly different from" },
  lower: { label: "Lower", colour: BLUE, words: "lower than" },
};

// Orange is the worse side, which for a life expectancy is the lower.
export const colourOf = (side, measure) =>
  SIDES[(measure.key.endsWith("life_expectancy") && { higher: "lower", lower: "higher" }[side]) || side].colour;

export function rankRow(view, measure, where, partitioning) {
  const row = view.row("area_ranks", { ...view.whereOf(measure, where), measure: measure.key }, partitioning);
  // No difference is judged by an interval that is in doubt.
  return codesOf(row).includes("doubtful_interval") ? { ...row, against_parent: null, against_parent_998: null } : row;
}

// A rank is never given without its interval.
export function rankText(row) {
  if (!has(row?.rank_lower)) return "";
  const span = `${number(row.rank_lower)} to ${number(row.rank_upper)}`;
  return has(row.rank) ? `${number(row.rank)} (${span})` : span;
}

// A place's region and its state, as far as it has them.
export const surroundings = view =>
  [view.containers.find(each => each.grouping), view.containers.find(each => !each.grouping)].filter(Boolean);

// A clause that starts with the reader's people and place.
export const ofOwn = (view, clause) => [ownSetting(view), clause].filter(Boolean).join(", ");

// How the reader's own figure stands to that of a place which contains it, where that can be judged.
function sideOf(view, measure, place) {
  const [own, theirs] = [view.measured(measure), view.measured(measure, place.where)];
  const tested = !place.grouping && rankRow(view, measure)?.against_parent;
  return tested || ([own, theirs].every(canJudge) && ["lower", "unclear", "higher"][apart(own, theirs) + 1]);
}

const against = (view, place, side) =>
  `${SIDES[side].words} ${side === "unclear" ? "that of" : "in"} ${spoken(containerName(view, place))}`;

// The same without its figures, which the first screen's tiles have.
export function verdicts(view, measure) {
  const judged = surroundings(view)
    .map(place => [place, sideOf(view, measure, place)])
    .filter(([, side]) => side);
  const [said, marks] = [judged.map(each => against(view, ...each)), doubts(view.measured(measure))];
  return (
    said.length > 0 &&
    ofOwn(
      view,
      `${the(view.nameOf(measure))}${marks.length ? ` (${marks.join("; ")})` : ""} was ${said.join(", and ")}`,
    )
  );
}

export function standing(view, measure) {
  const [own, name] = [view.measured(measure), the(view.nameOf(measure))];
  if (!isKnown(own)) return ofOwn(view, `there is no figure for ${name} (${own.absence})`);
  const beside = place => {
    const [theirs, side] = [view.measured(measure, place.where), sideOf(view, measure, place)];
    if (!isKnown(theirs) || measure.key === "deaths") return [];
    const size = briefly(theirs, measure.digits);
    return [
      side
        ? `${against(view, place, side)}, at ${size}`
        : `to be set against ${size} in ${spoken(containerName(view, place))}`,
    ];
  };
  const compared = surroundings(view).flatMap(beside).join(", and ");
  return ofOwn(view, `${name} was ${stated(own, measure.digits, measure.unit)}${compared && `. That is ${compared}`}`);
}

export function rankClause(view, measure, places) {
  const row = rankRow(view, measure);
  if (!has(row?.rank_lower)) return null;
  const span = `anywhere from ${number(row.rank_lower)} to ${number(row.rank_upper)}`;

  const among = `of the ${number(row.areas)} ${places} with a figure, where 1 is the highest`;
  const place = spoken(placeName(view));
  if (!has(row.rank)) return `${place} could rank ${span} ${among}`;
  return `${place} ranks ${number(row.rank)} ${among}${row.rank_lower < row.rank_upper ? `, though chance could put it ${span}` : ""}`;
}

// Levels that have an order are told by their two ends, and others by their highest and lowest.
export function spread(view, items, measure, name = the(view.nameOf(measure))) {
  const levels = items.filter(item => !item.isTotal && !item.isLeftover);
  const isOrdered = levels.length > 2 && levels.every(item => has(view.axis.levels.get(item.peer.level)?.position));
  const ends = [levels[0], levels.at(-1)];
  const clause =
    isOrdered && ends.every(item => isKnown(item.figure))
      ? pair(name, ...ends, measure)
      : extremes(items, name, measure);
  return clause && clause + leftOut(items);
}

// One measure for each compared level, with the sentence on the reader's own and that on the others.
export function compared(view, measure) {
  const items = byPeer(view, peer => ({ figure: view.measured(measure, peer.where) }));
  return {
    items,
    lacksOwn: !isKnown(view.measured(measure)),
    findings: [
      say(view, standing(view, measure), measure),
      say(view, spread(view, items, measure), { ...measure, without: [view.by] }),
    ],
  };
}
