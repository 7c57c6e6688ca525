// One shape for every figure, and what may be concluded from it.
// A figure has a `value`; an interval from `lower` to `upper`; a range over hidden counts from `min` to `max`; the `codes`
// of its row's note; and, with neither a value nor a range, the few words of its `absence`.

import { has } from "#basics.js";
import { REPORT } from "#data/files.js";

// These share a row with a rate or a ratio, whose interval is not theirs.
const COUNTS = new Set(["deaths", "observed", "population", "births"]);

export const codesOf = row => row?.note_codes?.split(" ") ?? [];
export const isKnown = figure => has(figure.value) || has(figure.min);
export const isRange = figure => !has(figure.value) && has(figure.min);
export const hasRange = figure => isRange(figure) || (has(figure.min) && figure.min !== figure.max);
export const middle = figure => figure.value ?? (figure.min + (figure.max ?? figure.min)) / 2;
export const exact = (value, codes = []) => ({ value, min: value, max: value, codes });

// `note` is for the reader, and `remedy` for whoever builds the report.
export const absent = (absence, note, remedy) => ({ absence, note, remedy, codes: [] });

// By the first code of the note that says.
function absenceOf(codes) {
  const place = codes.findIndex(code => REPORT.codes[code]?.absence);
  if (place < 0) return "not computed";
  const whose = codes[place - 1] === "of_reference" ? " in the comparison group" : "";
  return REPORT.codes[codes[place]].absence + whose;
}

// Hidden counts that could move a figure far less than chance does are no cause for doubt. Such a count is rounded.
function withoutSlightDoubt(figure) {
  const width = (figure.max ?? Infinity) - figure.min;
  const most = figure.isCount ? figure.min / 1000 : has(figure.value) ? (figure.upper - figure.lower) / 50 : 0;
  if (!(width > 0 && width <= most)) return figure;
  const step = 10 ** Math.floor(Math.log10(width));
  return { ...figure, isNearlyExact: true, value: figure.value ?? Math.round(middle(figure) / step) * step };
}

export function estimate(row, name, more = {}) {
  const isCount = COUNTS.has(name) || Boolean(more.isCount);
  const prefix = COUNTS.has(name) || name === "points" || `${name}_ci_lower` in row ? `${name}_` : "";
  const [value, codes] = [row[name], codesOf(row)];
  const figure = {
    value,
    lower: row[`${prefix}ci_lower`],
    upper: row[`${prefix}ci_upper`],
    min: row[`${name}_min`] ?? value,
    max: row[`${name}_max`] ?? value,
    codes,
    isCount,
    isUnreliable: row.reliable === 0 && !isCount,
    ...more,
  };
  if (isKnown(figure)) return withoutSlightDoubt(figure);
  // A count needs no population: the note is about the rate beside it.
  if (isCount && absenceOf(codes) === REPORT.codes.no_population.absence)
    return absent("no count", "The source gives no count for it, or for some part of it.");
  return { absence: absenceOf(codes), codes };
}

// The same figure in another unit. A negative factor turns its limits round.
export function scaled(figure, factor) {
  const times = value => (has(value) ? value * factor : value);
  const [lower, upper, min, max] = (
    factor < 0 ? ["upper", "lower", "max", "min"] : ["lower", "upper", "min", "max"]
  ).map(end => times(figure[end]));
  return { ...figure, value: times(figure.value), lower, upper, min, max };
}

// The ends of all that chance and hidden counts allow. A count is shown without an interval, and judged by Poisson's.
function reach({ lower, upper, min, max, isCount }) {
  if (isCount && !has(lower))
    return [Math.max(0, Math.sqrt(min) - 1) ** 2, has(max) ? (Math.sqrt(max + 1) + 1) ** 2 : Infinity];
  return [Math.min(lower, min), has(upper) && has(max) ? Math.max(upper, max) : Infinity];
}

// Whether it has an interval that a claim can rest on.
export const canJudge = figure =>
  isKnown(figure) && (has(figure.lower) || figure.isCount) && !figure.codes.includes("doubtful_interval");

// 1 or -1 where the whole interval, and the whole range, lies above or below `line`. Otherwise 0.
export const side = (figure, line) => (canJudge(figure) ? (reach(figure)[0] > line) - (reach(figure)[1] < line) : 0);

// 1 or -1 where the first is clearly above or below the second: the interval of their difference, recovered from their
// own (Zou and Donner 2008), excludes none over the whole of both ranges.
export function apart(first, second) {
  if (!canJudge(first) || !canJudge(second)) return 0;
  const isAbove = (high, low) =>
    has(low.max) && high.min - low.max > Math.hypot(high.min - reach(high)[0], reach(low)[1] - low.max);
  return isAbove(first, second) - isAbove(second, first);
}

// Highest first, and then those without a figure.
export const byFigure = (a, b) => isKnown(b.figure) - isKnown(a.figure) || middle(b.figure) - middle(a.figure) || 0;
