// One shape for every figure, and what may be concluded from it.
// A figure has a `value`; an interval from `lower` to `upper`; a range over hidden counts from `min` to `max`; and, with
// neither a value nor a range, the few words of its `absence`.

import { has } from "#basics.js";
import { REPORT } from "#data/files.js";

// These share a row with a rate or a ratio, whose interval is not theirs.
const COUNTS = new Set(["deaths", "observed", "population", "births"]);

export const codesOf = row => row?.note_codes?.split(" ") ?? [];

// By the first code of the note that says.
function absenceOf(codes) {
  const place = codes.findIndex(code => Object.hasOwn(REPORT.absences, code));
  if (place < 0) return "not computed";
  return `${REPORT.absences[codes[place]]}${codes[place - 1] === "of_reference" ? " in the reference" : ""}`;
}

export const isKnown = figure => has(figure.value) || has(figure.min);
export const isRange = figure => !has(figure.value) && has(figure.min);
export const restsOnHidden = figure => isRange(figure) || (has(figure.min) && figure.min !== figure.max);
export const isProvisional = figure => figure.codes.includes("provisional");
// Whether its range is of deaths whose cause is in doubt, and not of hidden counts.
export const awaitsCauses = figure => ["pending_causes", "known_causes"].some(code => figure.codes.includes(code));
export const middle = figure => figure.value ?? (figure.min + (figure.max ?? figure.min)) / 2;
export const absent = (absence, note) => ({ absence, note, codes: [] });

export function estimate(row, name, more = {}) {
  const prefix = COUNTS.has(name) || name === "points" || `${name}_ci_lower` in row ? `${name}_` : "";
  const [value, codes] = [row[name], codesOf(row)];
  const figure = {
    value,
    lower: row[`${prefix}ci_lower`],
    upper: row[`${prefix}ci_upper`],
    min: row[`${name}_min`] ?? value,
    max: row[`${name}_max`] ?? value,
    note: row.note,
    codes,
    isUnreliable: row.reliable === 0 && !COUNTS.has(name),
    isModelled: codes.includes("modelled"),
    ...more,
  };
  if (isKnown(figure)) return figure;
  // A count needs no population: the note is about the rate beside it.
  if (COUNTS.has(name) && absenceOf(codes) === REPORT.absences.no_population)
    return absent("no count", "The source gives no count for it, or for some part of it.");
  return { absence: absenceOf(codes), note: row.note, codes };
}

// The same figure in another unit. A negative factor turns its limits round.
export function scaled(figure, factor) {
  const times = value => (has(value) ? value * factor : value);
  const [lower, upper, min, max] = (
    factor < 0 ? ["upper", "lower", "max", "min"] : ["lower", "upper", "min", "max"]
  ).map(end => times(figure[end]));
  return { ...figure, value: times(figure.value), lower, upper, min, max };
}

// Whether it has an interval that a claim can rest on.
export const canJudge = figure => isKnown(figure) && has(figure.lower) && !figure.codes.includes("doubtful_interval");

// 1 or -1 where the whole interval, and the whole range, lies above or below `line`. Otherwise 0.
export function side(figure, line) {
  if (!canJudge(figure)) return 0;
  if (Math.min(figure.lower, figure.min) > line) return 1;
  return has(figure.upper) && has(figure.max) && Math.max(figure.upper, figure.max) < line ? -1 : 0;
}

// 1 or -1 where the first lies wholly above or below the second.
export function apart(first, second) {
  if (!canJudge(first) || !canJudge(second)) return 0;
  if (has(second.upper) && side(first, second.upper) > 0) return 1;
  return side(first, second.lower) < 0 ? -1 : 0;
}

// Highest first, and then those without a figure.
export const byFigure = (a, b) => isKnown(b.figure) - isKnown(a.figure) || middle(b.figure) - middle(a.figure) || 0;
