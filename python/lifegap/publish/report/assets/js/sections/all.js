// The sections, in order, and the page and the list of contents that they make.

import { groupBy } from "#basics.js";
import { notRun, UNAVAILABLE } from "#data/lacks.js";
import { addressOf } from "#page/address.js";
import { element } from "#page/elements.js";
import { byAge } from "#sections/ages.js";
import { areas } from "#sections/areas.js";
import { bounds } from "#sections/bounds.js";
import { causes } from "#sections/causes.js";
import { changes } from "#sections/changes.js";
import { checks } from "#sections/checks.js";
import { decomposition } from "#sections/decomposition.js";
import { excess } from "#sections/excess.js";
import { gap } from "#sections/gap.js";
import { inequality } from "#sections/inequality.js";
import { infants } from "#sections/infants.js";
import { life } from "#sections/life.js";
import { overview } from "#sections/overview.js";
import { profile } from "#sections/profile.js";
import { provisional } from "#sections/provisional.js";
import { rates } from "#sections/rates.js";
import { scores } from "#sections/scores.js";
import { sources } from "#sections/sources.js";
import { structures } from "#sections/structures.js";
import { tree } from "#sections/tree.js";
import { trends } from "#sections/trends.js";
import { yearsLost } from "#sections/years_lost.js";
import { capital } from "#words/names.js";

const [SIZE, SPREAD, GAPS, ABOUT] = ["How many, how early", "Where and when", "Gaps between groups", "About the data"];
const [AGES, LIFE, GROUPS] = [
  "deaths and people by age",
  "deaths from all causes, and people, by age",
  "groups with deaths and people by age",
];
// A section is there if the dataset has rows of its `table` and passes `applies`. Otherwise the reader is told what it `needs`.
const SECTIONS = [
  { id: "rates", name: "Death rates", chapter: SIZE, make: rates },
  {
    id: "causes",
    name: "Leading causes",
    chapter: SIZE,
    make: causes,
    table: "leading_causes",
    applies: dataset => dataset.axis("cause").levels.size > 2,
    needs: "several causes that do not overlap",
  },
  { id: "life", name: "Life expectancy", chapter: SIZE, make: life, table: "life_expectancy", needs: LIFE },
  { id: "ypll", name: "Years lost", chapter: SIZE, make: yearsLost, table: "ypll", needs: AGES },
  { id: "ages", name: "By age", chapter: SIZE, make: byAge, table: "age_specific_rates", needs: AGES },
  { id: "infants", name: "Infant deaths", chapter: SIZE, make: infants, table: "infant_mortality", needs: "births" },
  {
    id: "areas",
    name: "Places compared",
    chapter: SPREAD,
    make: areas,
    applies: dataset => dataset.tiers.length > 0,
    needs: "several areas",
  },
  {
    id: "changes",
    name: "What changed",
    chapter: SPREAD,
    make: changes,
    table: "changes",
    needs: "two periods of the same length and season",
  },
  {
    id: "provisional",
    name: "Provisional figures",
    chapter: SPREAD,
    make: provisional,
    table: "predicted_deaths",
    needs: "periods whose deaths are still being registered",
  },
  {
    id: "trends",
    name: "Trends",
    chapter: SPREAD,
    make: trends,
    applies: dataset => dataset.axis("period").offered.length > 1,
    needs: "several periods",
  },
  {
    id: "excess",
    name: "Excess deaths",
    chapter: SPREAD,
    make: excess,
    table: "excess_mortality",
    needs: "a build with --baseline",
  },
  { id: "gap", name: "The gap in years", chapter: GAPS, make: gap, table: "gaps", needs: GROUPS },
  {
    id: "decomposition",
    name: "What makes the gap",
    chapter: GAPS,
    make: decomposition,
    table: "life_expectancy_decomposition",
    needs: GROUPS,
  },
  { id: "structures", name: "Age structures", chapter: GAPS, make: structures, table: "age_structures", needs: LIFE },
  {
    id: "inequality",
    name: "Overall inequality",
    chapter: GAPS,
    make: inequality,
    table: "inequality_indices",
    needs: GROUPS,
  },
  {
    id: "tree",
    name: "Life-expectancy tree",
    chapter: GAPS,
    make: tree,
    table: "life_expectancy_tree",
    applies: dataset => dataset.social.length > 1,
    needs: "life tables by two social dimensions or more",
  },
  { id: "scores", name: "Risk scores", chapter: GAPS, make: scores, table: "risk_score_points", needs: GROUPS },
  {
    id: "bounds",
    name: "Bounds by race",
    chapter: GAPS,
    make: bounds,
    table: "burden_bounds",
    needs: "racial groups, with hidden counts or deaths of unknown race",
  },
  { id: "checks", name: "Checks and structure", chapter: ABOUT, make: checks },
];

function lackOf({ absence, note }) {
  const className = Object.hasOwn(UNAVAILABLE, absence) ? "lack callout" : "lack";
  return element(
    "p",
    { className },
    element("strong", {}, `No figure for this choice: ${absence}.`),
    note && ` ${capital(note)}`,
  );
}

function framed(section) {
  const { id, name, lack, findings = [], body } = section;
  const said = findings.filter(Boolean).map(text => element("p", { className: "finding" }, text));
  const node = element(
    "section",
    { id, tabIndex: -1, className: lack && !body ? "lacking" : "", "aria-labelledby": `${id}-name` },
    element("h2", { id: `${id}-name` }, name),
    lack && lackOf(lack),
    said,
    body,
  );
  return { ...section, node };
}

// One section's fault must not take the others with it, or pass for an absence in the data.
async function made(section, view) {
  try {
    return { ...section, ...(await section.make(view)) };
  } catch (error) {
    reportError(error);
    return { ...section, lack: { absence: "a fault in this page", note: String(error) } };
  }
}

export async function pageOf(view) {
  const { dataset } = view;
  const isThere = ({ table, applies }) => (!table || dataset.holds.includes(table)) && (applies?.(dataset) ?? true);
  const listed = [
    { id: "overview", name: "Overview" },
    ...SECTIONS.filter(isThere),
    { id: "sources", name: "Sources and methods", chapter: ABOUT },
  ];
  if (view.choice.get("page") === "profile")
    return {
      name: "profile",
      listed,
      sections: [framed(await made({ id: "profile", name: "Profile", make: profile }, view))],
    };
  const middle = [];
  for (const section of listed.slice(1, -1)) middle.push(await made(section, view));
  const omitted = SECTIONS.filter(section => !isThere(section)).map(({ name, table, needs }) => ({
    name,
    why: notRun(dataset, table) ? `${notRun(dataset, table).note} It is for ${needs}.` : `This needs ${needs}.`,
  }));
  const shown = new Set(middle.filter(section => !section.lack).map(section => section.id));
  const all = [
    { ...listed[0], body: overview(view, middle) },
    ...middle,
    { ...listed.at(-1), body: sources(view, shown, omitted) },
  ];
  return { name: "report", listed: all, sections: all.map(framed) };
}

export function contents(page, isOpen) {
  const item = ({ id, name, lack, body }) =>
    element(
      "li",
      {},
      element(
        "a",
        { href: addressOf({ page: null, section: id }), "data-section": id, className: lack && !body ? "lacking" : "" },
        name,
      ),
    );
  const own = element(
    "li",
    {},
    element(
      "a",
      { href: addressOf({ page: "profile", section: null }), "data-section": "profile" },
      "Profile to print",
    ),
  );
  const chapters = [...groupBy(page.listed, section => section.chapter)].map(([chapter, sections]) => [
    chapter && element("p", {}, chapter),
    element("ul", {}, sections.map(item), !chapter && own),
  ]);
  return element("details", { open: isOpen }, element("summary", {}, "Sections"), chapters);
}
