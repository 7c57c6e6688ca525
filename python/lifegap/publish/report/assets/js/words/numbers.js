// Numbers and figures as text.

import { has } from "#basics.js";
import { isKnown, isRange } from "#data/figures.js";
import { doubts, isLoose, isRounded } from "#data/judgement.js";

const MOST_DIGITS = 5;
const FORMATS = Array.from(
  { length: MOST_DIGITS + 1 },
  (_, digits) =>
    new Intl.NumberFormat("en-US", {
      minimumFractionDigits: digits,
      maximumFractionDigits: digits,
      signDisplay: "negative",
      roundingMode: "halfEven",
    }),
);

// From the number's exact digits, so that it rounds as the finished tables do.
export const number = (value, digits = 0) => FORMATS[digits].format(value.toFixed(30)).replace("-", "−");
export const signed = (value, digits = 0) => (value > 0 ? "+" : "") + number(value, digits);
export const counted = (count, one, many = `${one}s`) => `${number(count)} ${count === 1 ? one : many}`;

export function ages({ age_from: from, age_to: to }) {
  if (!has(to)) return `${from}+`;
  if (from === 0 && to === 1) return "under 1";
  return to === from + 1 ? `${from}` : `${from}–${to - 1}`;
}

// The `usual` decimals, and more where a figure would have under two digits, or the ends of a span would look the same.
// A figure that the publishing rule rounded shows no digit that it lacks.
function digitsOf(figure, usual, spans = []) {
  const values = [figure.value, figure.lower, figure.upper, figure.min, figure.max].filter(has);
  const isWhole = digits => values.every(value => Math.abs(value.toFixed(digits) - value) < 1e-9);

  const isEnough = digits =>
    Math.max(...values.map(Math.abs)) >= 10 ** (1 - digits) &&
    spans.every(([from, to]) => !has(to) || from === to || from.toFixed(digits) !== to.toFixed(digits));
  let digits = isRounded(figure) ? 0 : usual;
  while (digits < MOST_DIGITS && !isWhole(digits) && (digits < usual || !isEnough(digits))) digits++;
  return figure.isCount ? usual : digits;
}

const span = (from, to, digits) => `${number(from, digits)} ${has(to) ? `to ${number(to, digits)}` : "or more"}`;

export const interval = (figure, usual) =>
  has(figure.lower) ? span(figure.lower, figure.upper, digitsOf(figure, usual, [[figure.lower, figure.upper]])) : "";

// The value, or the range, or why there is neither.
export function amount(figure, usual) {
  if (!isKnown(figure)) return figure.absence;
  const digits = digitsOf(figure, usual, isRange(figure) ? [[figure.min, figure.max]] : []);
  if (isRange(figure)) return span(figure.min, figure.max, digits);
  return `${figure.isCount && figure.isNearlyExact ? "about " : ""}${number(figure.value, digits)}`;
}

// For a sentence: "812.4 per 100,000 (95% interval 800.1 to 824.8)", with every doubt named.
export function stated(figure, digits, unit = "", withInterval = true) {
  if (!isKnown(figure)) return `not shown (${figure.absence})`;
  const isAbout = !isRange(figure) && !figure.isCount && isLoose(figure);
  const size =
    isRange(figure) && has(figure.max)
      ? `between ${amount(figure, digits).replace(" to ", " and ")}`
      : amount(figure, digits);
  const limits = withInterval && has(figure.lower) ? [`${figure.confidence} interval ${interval(figure, digits)}`] : [];
  const words = /^−?1$/.test(size) ? unit.replace(/\b(year|death|point)s\b/, "$1") : unit;
  const remarks = [...limits, ...doubts(figure)].join("; ");
  return `${isAbout ? "about " : ""}${size}${/^\w/.test(unit) ? " " : ""}${words}${remarks && ` (${remarks})`}`;
}

// The same without its interval, where a sentence has several figures.
export const briefly = (figure, digits, unit) => stated(figure, digits, unit, false);
