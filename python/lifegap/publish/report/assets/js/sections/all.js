// The topics, in order.

import { byAge } from "#sections/ages.js";
import { areas } from "#sections/areas.js";
import { avoidable } from "#sections/avoidable.js";
import { bounds } from "#sections/bounds.js";
import { causes } from "#sections/causes.js";
import { changes } from "#sections/changes.js";
import { decomposition } from "#sections/decomposition.js";
import { excess } from "#sections/excess.js";
import { gap } from "#sections/gap.js";
import { inequality } from "#sections/inequality.js";
import { infants } from "#sections/infants.js";
import { life, lifespans } from "#sections/life.js";
import { provisional } from "#sections/provisional.js";
import { rates } from "#sections/rates.js";
import { scores } from "#sections/scores.js";
import { structures } from "#sections/structures.js";
import { tree } from "#sections/tree.js";
import { trends } from "#sections/trends.js";
import { yearsLost } from "#sections/years_lost.js";

export const ABOUT = "About the data";
const [SIZE, SPREAD, GAPS] = ["How many, how early", "Where and when", "Gaps between groups"];
const [AGES, LIFE, GROUPS] = [
  "deaths and people by age",
  "deaths from all causes, and people, by age",
  "groups with deaths and people by age",
];

// A topic is there if the dataset has rows of its `table` and passes `applies`. Otherwise the page of sources says what
// it `needs`. `about` explains it to a newcomer.
export const isThere = ({ table, applies }, dataset) =>
  (!table || dataset.holds.includes(table)) && (applies?.(dataset) ?? true);

export const SECTIONS = [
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
  {
    id: "avoidable",
    name: "Avoidable deaths",
    chapter: SIZE,
    make: avoidable,
    applies: dataset => dataset.axis("cause").offers("Avoidable"),
    needs: "a build with --causes avoidable",
    about:
      "These are deaths under 75 from causes that public health could mostly prevent, or that timely care could mostly treat. It does not follow that any one death could have been avoided.",
  },
  { id: "life", name: "Life expectancy", chapter: SIZE, make: life, table: "life_expectancy", needs: LIFE },
  {
    id: "lifespans",
    name: "Unequal lifespans",
    chapter: SIZE,
    make: lifespans,
    table: "lifespan_variation",
    needs: LIFE,
    about:
      "Lifespan variation is the years of life that people still have ahead of them, on average, when they die. It is high where many die young while others grow old, so lower is better.",
  },
  { id: "ypll", name: "Years lost", chapter: SIZE, make: yearsLost, table: "ypll", needs: AGES },
  { id: "ages", name: "By age", chapter: SIZE, make: byAge, table: "age_specific_rates", needs: AGES },
  {
    id: "infants",
    name: "Infants and mothers",
    chapter: SIZE,
    make: infants,
    table: "infant_mortality",
    needs: "births",
  },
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
    about:
      "A death can take months to be registered. The final numbers are predicted from how late earlier deaths came in.",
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
    about: "Excess deaths are those beyond the number that earlier years, the baseline, would lead one to expect.",
  },
  {
    id: "gap",
    name: "The gap in years",
    chapter: GAPS,
    make: gap,
    table: "gaps",
    needs: GROUPS,
    about:
      "The GAP is the years of life that a group loses beyond those it would lose at the other group's death rates, at the ages that its people really have. The standardised gap counts the same at the ages of a standard population.",
  },
  {
    id: "decomposition",
    name: "What makes the gap",
    chapter: GAPS,
    make: decomposition,
    table: "life_expectancy_decomposition",
    needs: GROUPS,
    about:
      "A gap in life expectancy can be divided into the years that come from each age, and from each cause of death.",
  },
  {
    id: "structures",
    name: "Age structures",
    chapter: GAPS,
    make: structures,
    table: "age_structures",
    needs: LIFE,
    about:
      "Each measure weighs ages differently. An age-adjusted rate uses the ages of a standard population, and life expectancy those of a life table: an imagined population that lives its whole life at today's death rates.",
  },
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
    about:
      "The tree starts from everyone. Each row divides the groups above it by whatever parts their life expectancies most.",
  },
  {
    id: "scores",
    name: "Risk scores",
    chapter: GAPS,
    make: scores,
    table: "risk_score_points",
    needs: GROUPS,
    about:
      "Each trait earns points, and each point more is about 10% less risk of dying. The scores describe groups, and predict nothing for one person.",
  },
  {
    id: "bounds",
    name: "Bounds by race",
    chapter: GAPS,
    make: bounds,
    table: "burden_bounds",
    needs: "racial groups, with hidden counts or deaths of unknown race",
    about:
      "Where counts are hidden or race is not recorded, a group's share of the deaths is known only between bounds.",
  },
];
