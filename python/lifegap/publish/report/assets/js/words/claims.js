// Clauses that compare figures, and claim no more than their intervals and hidden counts allow.

import { distinct, largest } from "#basics.js";
import { apart, canJudge, isKnown, isRange, middle, side } from "#data/figures.js";
import { is } from "#data/judgement.js";
import { someOf } from "#words/names.js";
import { briefly, stated } from "#words/numbers.js";

// `words` are for below, neither and above. Without a sound interval there is no verdict.
export const verdict = (figure, line, words) => (canJudge(figure) ? words[side(figure, line) + 1] : null);

// What follows a difference that is not clear.
export function unclear(...figures) {
  if (!figures.every(canJudge)) return ", with no sound interval to tell that from chance";
  return figures.some(isRange) ? ", which leaves the difference uncertain" : ", a difference that could be chance";
}

// `own` says among whom or where.
export function ratioClause(what, own, theirs, ratio) {
  return `${own}, ${what} was ${stated(ratio, 2, `times that of ${theirs}`)}${side(ratio, 1) ? "" : unclear(ratio)}`;
}

// Two items, each with a figure and the words for whom it is `among`.
export function pair(what, first, second, { digits, unit }) {
  const [own, theirs] = [briefly(first.figure, digits, unit), briefly(second.figure, digits)];
  const word = ["lower", null, "higher"][apart(first.figure, second.figure) + 1];
  return word
    ? `${what} was ${word} ${first.among}, at ${own}, than ${second.among}, at ${theirs}`
    : `${what} was ${own} ${first.among} and ${theirs} ${second.among}${unclear(first.figure, second.figure)}`;
}

// A further sentence, on the items that have no figure.
export function leftOut(items) {
  const blank = items.filter(item => !item.isTotal && !item.isLeftover && !isKnown(item.figure));
  const names = blank.map(item => item.among.replace(/^\w+ /, ""));
  const reasons = distinct(blank.map(item => item.figure.absence)).join("; ");
  return blank.length ? `. There is no figure for ${someOf(names, 2)} (${reasons})` : "";
}

// The two ends of some items, or nothing where under two have a figure. Totals and leftovers are no candidates.
export function extremes(items, what, { digits, unit }) {
  const known = items.filter(item => !item.isTotal && !item.isLeftover && isKnown(item.figure));
  if (known.length < 2) return null;
  const reliable = known.filter(item => !is(item.figure, "unreliable"));
  const named = reliable.length > 1 ? reliable : known;
  const low = largest(named, item => -middle(item.figure));
  const high = largest(
    named.filter(item => item !== low),
    item => middle(item.figure),
  );
  if (known.length === 2) return pair(what, high, low, { digits, unit });
  const isClear = (end, sign) => known.every(item => item === end || apart(end.figure, item.figure) === sign);
  const [least, most] = [briefly(low.figure, digits), briefly(high.figure, digits, unit)];
  if (isClear(high, 1) && isClear(low, -1))
    return `${what} was highest ${high.among}, at ${most}, and lowest ${low.among}, at ${least}`;
  const doubt = apart(high.figure, low.figure) ? "" : unclear(high.figure, low.figure);
  const lead = named.length < known.length ? "leaving aside unreliable figures, " : "";
  return `${lead}${what} ranged from ${least} ${low.among} to ${most} ${high.among}${doubt}`;
}
