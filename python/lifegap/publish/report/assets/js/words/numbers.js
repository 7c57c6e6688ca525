// Numbers and figures as text.

import { has } from "#basics.js";
import { awaitsCauses, isKnown, isProvisional, isRange, restsOnHidden } from "#data/figures.js";

const FORMATS = [0, 1, 2, 3, 4, 5].map(
  digits =>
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

// A figure that the publishing rule rounded shows no digit that it lacks.
function digitsOf(figure, most) {
  if (!figure.codes.includes("rounded")) return most;
  const values = [figure.value, figure.lower, figure.upper, figure.min, figure.max].filter(has);
  return (
    [0, 1, 2, 3].find(
      digits => digits < most && values.every(value => Math.abs(value.toFixed(digits) - value) < 1e-9),
    ) ?? most
  );
}

const span = (from, to, digits) => `${number(from, digits)} ${has(to) ? `to ${number(to, digits)}` : "or more"}`;

export const interval = (figure, most) =>
  has(figure.lower) ? span(figure.lower, figure.upper, digitsOf(figure, most)) : "";

// The value, or the range, or why there is neither.
export function amount(figure, most) {
  if (!isKnown(figure)) return figure.absence;
  const digits = digitsOf(figure, most);
  return isRange(figure) ? span(figure.min, figure.max, digits) : number(figure.value, digits);
}

// What sets a figure apart from a firm one.
export function doubts(figure) {
  if (!isKnown(figure)) return [];
  const found = {
    modelled: figure.isModelled,
    bounds: figure.isBounds,
    provisional: isProvisional(figure),
    "some causes not yet known": awaitsCauses(figure) && restsOnHidden(figure),
    "range: hidden counts": isRange(figure) && !figure.isBounds && !awaitsCauses(figure),
    "some counts hidden": restsOnHidden(figure) && !isRange(figure) && !awaitsCauses(figure),
    unreliable: figure.isUnreliable,
    implausible: figure.codes.includes("implausible"),
    "interval in doubt": figure.codes.includes("doubtful_interval"),
    "incomplete period": figure.codes.includes("partial_period"),
  };
  return Object.keys(found).filter(words => found[words]);
}

const SPELT_OUT = {
  "range: hidden counts": "counts are hidden",
  unreliable: "unreliable",
  bounds: "bounds on what is hidden",
};

// For a sentence: "812.4 per 100,000 (95% interval 800.1 to 824.8)", with every doubt named.
export function stated(figure, digits, unit = "", withInterval = true) {
  if (!isKnown(figure)) return `not known (${figure.absence})`;
  const isAbout = !isRange(figure) && (restsOnHidden(figure) || figure.codes.includes("rounded"));
  const size =
    isRange(figure) && has(figure.max)
      ? `between ${amount(figure, digits).replace(" to ", " and ")}`
      : amount(figure, digits);
  const limits = withInterval && has(figure.lower) ? [`${figure.confidence} interval ${interval(figure, digits)}`] : [];
  const remarks = [...limits, ...doubts(figure).map(words => SPELT_OUT[words] ?? words)].join("; ");
  return `${isAbout ? "about " : ""}${size}${/^\w/.test(unit) ? " " : ""}${unit}${remarks && ` (${remarks})`}`;
}
