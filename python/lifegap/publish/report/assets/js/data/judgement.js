// The one judgement of a figure, from the warehouse's codes. Tiles, sentences, charts, maps, tables and downloads all show it.

import { distinct } from "#basics.js";
import { hasRange, isKnown, isRange } from "#data/figures.js";
import { REPORT } from "#data/files.js";

// What can set a figure apart from a firm one.
export const DOUBTS = {
  modelled: "modelled",
  bounds: "bounds only",
  provisional: "provisional",
  pending: "some causes not known",
  hidden: "some counts hidden",
  unreliable: "unreliable",
  implausible: "implausible",
  doubtful: "interval in doubt",
  incomplete: "incomplete period",
};

const kindOf = code => REPORT.codes[code]?.judgement;

// Whether hidden counts, or deaths of no known cause, could move it. A count's row may have codes about its rate.
export function isLoose(figure) {
  if (!isKnown(figure) || figure.isNearlyExact) return false;
  return hasRange(figure) || (!figure.isCount && figure.codes.includes("hidden_mid_range"));
}

// The keys of its doubts. A firm figure has none, and neither has an absent one.
export function judgement(figure) {
  if (!isKnown(figure)) return [];
  const coded = new Set(figure.codes.map(kindOf));
  // Death records hide no counts.
  const isOfCauses = coded.has("pending") || figure.isOfRecords;
  const found = {
    modelled: figure.isModelled || coded.has("modelled"),
    bounds: figure.isBounds,
    provisional: coded.has("provisional"),
    pending: isLoose(figure) && isOfCauses && !figure.isBounds,
    hidden: isLoose(figure) && !isOfCauses && !figure.isBounds,
    unreliable: figure.isUnreliable,
    implausible: coded.has("implausible") && !figure.isCount,
    doubtful: coded.has("doubtful") && !figure.isCount,
    incomplete: coded.has("incomplete"),
  };
  return Object.keys(DOUBTS).filter(doubt => found[doubt]);
}

export const is = (figure, doubt) => judgement(figure).includes(doubt);
export const doubts = figure => judgement(figure).map(doubt => DOUBTS[doubt]);
export const isWithheld = figure =>
  !isKnown(figure) && figure.codes.some(code => /^(withheld|not_released)$/.test(code));
export const isRounded = figure => figure.codes.includes("rounded") || (figure.isCount && figure.isNearlyExact);

// For a download, where no mark or tag can show it.
export function status(figure) {
  if (!isKnown(figure)) return figure.absence;
  return (
    [isRange(figure) && "range", ...doubts(figure), isRounded(figure) && "rounded"].filter(Boolean).join("; ") || "firm"
  );
}

// What the reader is told about it, a sentence for each code.
export function notesOf(figure) {
  if (figure.note) return [figure.note];
  const isTold = code =>
    REPORT.codes[code] &&
    kindOf(code) !== "silent" &&
    (kindOf(code) !== "hidden" || !isKnown(figure) || isLoose(figure));
  const from = figure.codes.indexOf("of_reference");
  const said = (code, place) =>
    `${from >= 0 && place === from + 1 ? "For the comparison group: " : ""}${REPORT.codes[code].meaning}`;
  return distinct(figure.codes.flatMap((code, place) => (isTold(code) ? [said(code, place)] : [])));
}

// Why it is absent, without the remarks that would go with a figure.
export function reasonOf(figure) {
  return (
    notesOf({
      ...figure,
      codes: figure.codes.filter(code => code === "of_reference" || REPORT.codes[code]?.absence),
    })[0] ??
    notesOf(figure)[0] ??
    ""
  );
}
