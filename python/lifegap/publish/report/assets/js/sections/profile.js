// One place on one or two printed pages: its headline figures beside its region's and its parent's, its ranks, its trend
// and its leading causes.

import { has } from "#basics.js";
import { absent, isKnown } from "#data/figures.js";
import { doubts } from "#data/judgement.js";
import { aside } from "#page/elements.js";
import { figure } from "#page/figure.js";
import { figureColumn, textColumn } from "#page/table.js";
import { causesFigure, rankings } from "#sections/causes.js";
import { hasHeadlines, leadingRate } from "#sections/overview.js";
import { rankRow, rankText, SIDES, standing, surroundings } from "#sections/ranks.js";
import { ownTrend } from "#sections/trends.js";
import { capital, containerName, levelName, placeName, spoken } from "#words/names.js";
import { number } from "#words/numbers.js";
import { say, scope } from "#words/scope.js";

const HEADLINES = [
  "deaths",
  "crude_rate",
  "adjusted_rate",
  "smoothed_rate",
  "ypll_rate",
  "life_expectancy",
  "smoothed_life_expectancy",
  "infant_rate",
];
// Each is shown under the first of its names that the dataset has.
const WATCHED = [["Drug overdose"], ["Suicide", "Intentional self-harm (suicide)"]];

const nameOf = (view, measure) =>
  `${capital(view.nameOf(measure))}${measure.ofAllCauses && view.labels.cause !== "All" ? ", all causes" : ""}`;

async function watched(view, places) {
  const axis = view.dataset.axis("cause");
  const causes = view.labels.cause === axis.total ? WATCHED.map(names => names.find(axis.offers)).filter(Boolean) : [];
  await Promise.all(causes.flatMap(cause => places.map(({ where }) => view.load({ ...where, cause }))));
  return causes.flatMap(cause =>
    ["deaths", "adjusted_rate"]
      .map(key => view.measures[key])
      .map(measure => ({ ...measure, cause, name: `${levelName(axis, cause)}: ${measure.name}` })),
  );
}

async function headlines(view, places) {
  const measured = (measure, { where }) => {
    const isAside = measure.key.startsWith("smoothed") && where !== places[0].where;
    return isAside
      ? absent("not modelled")
      : view.measured(measure, { ...where, cause: measure.cause ?? view.labels.cause });
  };
  const listed = [...HEADLINES.map(key => view.measures[key]), ...(await watched(view, places))];
  return figure(view, {
    name: "Headline figures",
    scope: scope(view, { standard: true }),
    remark: `With ${view.dataset.confidence} intervals.`,
    isBrief: true,
    rows: listed.filter(measure => measure === listed[0] || places.some(place => isKnown(measured(measure, place)))),
    columns: [
      textColumn("Measure", measure => [nameOf(view, measure), measure.unit].filter(Boolean).join(", ")),
      ...places.map(place =>
        figureColumn(
          place.label,
          measure => measured(measure, place),
          measure => measure.digits,
        ),
      ),
    ],
  });
}

function ranks(view) {
  const parent = view.containers.find(each => !each.grouping);
  const rows = ["adjusted_rate", "crude_rate", "ypll_rate", "life_expectancy"]
    .map(key => view.measures[key])
    .map(measure => ({ measure, row: rankRow(view, measure) }))
    .filter(each => each.row);
  if (!rows.length) return null;
  const codes = rows.map(({ row }) => row.note_codes).join(" ");
  const remarks = [
    "Rank 1 is the highest figure: the worst rate, and the best life expectancy. Quote the interval with it.",
    codes.includes("fewer_ranked") && "Withheld places are not ranked.",
    codes.includes("ranges_ranked") && "Hidden counts can leave only an interval.",
  ];
  const whole = spoken(containerName(view, parent ?? { level: rows[0].row.parent }));
  return figure(view, {
    name: `Ranks within ${whole}`,
    scope: scope(view, { standard: true }),
    remark: remarks.filter(Boolean).join(" "),
    rows,
    isBrief: true,
    columns: [
      textColumn("Measure", ({ measure }) => nameOf(view, measure)),
      textColumn("Rank (interval)", ({ measure, row }) =>
        rankText(row)
          ? `${rankText(row)} of ${[number(row.areas), ...doubts(view.measured(measure))].join(", ")}`
          : view.measured(measure).absence,
      ),
      textColumn(`Against ${whole}`, ({ row }) => SIDES[row.against_parent]?.label ?? "not known"),
    ],
  });
}

function leading(view) {
  const { lists, ranked } = rankings(view);
  const items = ranked(lists[0], "deaths");
  if (items.length < 2) return null;
  return items.some(item => has(item.row.rank))
    ? causesFigure(view, items, "deaths", 10, true, lists[0])
    : aside(`There are no leading causes: ${items[0].figure.absence}.`);
}

export async function profile(view) {
  const places = [
    { label: placeName(view) || "All", where: {} },
    ...surroundings(view).map(each => ({ label: containerName(view, each), where: each.where })),
  ];
  const measure = leadingRate(view) ?? view.measures.deaths;
  return {
    lacksOwn: !hasHeadlines(view),
    findings: [say(view, standing(view, measure), measure)],
    body: [await headlines(view, places), ranks(view), ownTrend(view, measure), leading(view)],
  };
}
