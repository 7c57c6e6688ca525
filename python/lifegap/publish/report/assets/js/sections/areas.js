// Places side by side: on a map, in rank, and in a funnel plot.

import { distinct, has } from "#basics.js";
import { dots } from "#charts/dots.js";
import { funnel } from "#charts/funnel.js";
import { byFigure, isKnown } from "#data/figures.js";
import { REPORT } from "#data/files.js";
import { reasonOf } from "#data/judgement.js";
import { aside } from "#page/elements.js";
import { figure } from "#page/figure.js";
import { option, pickers } from "#page/pickers.js";
import { figureColumn, numberColumn, textColumn } from "#page/table.js";
import { allCauses, anyKnown, ends, lacking } from "#sections/common.js";
import { mapOf } from "#sections/maps.js";
import { colourOf, rankClause, rankRow, rankText, SIDES, standing } from "#sections/ranks.js";
import { extremes } from "#words/claims.js";
import { capital, groupedName, kindOfPlaces, levelName, listed, spoken, the, title } from "#words/names.js";
import { amount, counted, number } from "#words/numbers.js";
import { say, scope } from "#words/scope.js";

const MEASURES = [
  "adjusted_rate",
  "crude_rate",
  "smoothed_rate",
  "ypll_rate",
  "life_expectancy",
  "smoothed_life_expectancy",
  "deaths",
];

// The sets of places that go with the reader's: its own parts first, and then those that it is one of.
function tiersOf(view) {
  const { dataset } = view;
  const area = dataset.axis("area");
  const labels = [...area.levels.keys()];
  const ofAreas = dataset.tiers.map((tier, place) => ({
    ...tier,
    number: place,
    dimension: "area",
    id: `${place}`,
    levels: tier.areas.map(each => labels[each]),
    name: tier.is_finest
      ? "The smallest places"
      : tier.within === "All"
        ? capital(kindOfPlaces(dataset))
        : `Parts of ${levelName(area, tier.within)}`,
  }));
  const grouped = dataset.groupings.map(axis => ({
    dimension: axis.name,
    id: `group.${axis.name}`,
    name: title(axis.name),
    within: area.total,
    levels: axis.offered.filter(level => level !== axis.total && !axis.isLeftover(level)),
  }));
  const near = [
    ...grouped.filter(tier => tier.dimension === view.grouping?.name),
    ...ofAreas.filter(tier => tier.within === view.labels.area),
    ...ofAreas.filter(tier => tier.levels.includes(view.labels.area)),
  ];
  return distinct([...near, ...ofAreas.filter(tier => tier.within === area.total), ...grouped, ofAreas[0]]);
}

function itemsOf(view, tier, measure, whereOf) {
  const axis = view.dataset.axis(tier.dimension);
  const own = tier.dimension === "area" ? view.labels.area : (axis.members.get(view.place) ?? view.labels[axis.name]);
  return tier.levels
    .map(level => {
      const row = rankRow(view, measure, whereOf(level), "across");
      const label = (axis.isGrouping ? groupedName : levelName)(axis, level);
      const found = view.measured(measure, whereOf(level), "across");
      return {
        level,
        row,
        label,
        among: `in ${spoken(label)}`,
        colour: colourOf(row?.against_parent ?? "unclear", measure),
        figure: found,
        code: axis.levels.get(level).code ?? (axis.levels.get(level).name && level),
        isChosen: level === own,
      };
    })
    .sort((a, b) => has(b.figure.value) - has(a.figure.value) || byFigure(a, b));
}

const sidesKey = (items, whole, measure) =>
  Object.entries(SIDES)
    .filter(([name]) => items.some(item => item.row?.against_parent === name))
    .map(([side, { words }]) => ({
      label: `${capital(words)} ${whole}`,
      colour: colourOf(side, measure),
      mark: "circle",
    }));

function rankedFigure(view, { tier, measure, items, name, scope: about, columns, whole }) {
  const { charted, remark } = ends(items.length > 90 ? items.toSorted(byFigure) : items, items.length > 90 ? 20 : 30);
  const known = charted.filter(item => isKnown(item.figure));
  // One tiny area's interval would squeeze the rest.
  const edge = 1.8 * Math.max(...known.map(item => item.figure.value ?? item.figure.min));
  const isCut = edge > 0 && known.some(item => item.figure.upper > edge);
  const hasRanks = !tier.is_finest && items.some(item => rankText(item.row));
  const line = { value: whole.figure.value, label: `${capital(whole.name)}: ${amount(whole.figure, measure.digits)}` };
  const chart = dots(
    charted.map(item => ({ ...item, beside: hasRanks && rankText(item.row) && `rank ${rankText(item.row)}` })),
    { ...measure, line, legend: sidesKey(charted, whole.compared, measure), range: isCut ? [0, edge] : undefined },
  );
  const remarks = [
    hasRanks && "Rank 1 is the highest figure. The ranks that chance allows are in brackets.",
    isCut && "Some intervals run beyond the axis.",
    remark,
  ];
  return figure(view, {
    name: `${capital(tier.kind)} by ${name}`,
    scope: about,
    remark: remarks.filter(Boolean).join(" "),
    chart,
    columns,
    rows: items,
  });
}

function funnelFigure(view, { items, measure, options, whole }) {
  const drawn = items
    .filter(item => has(item.row?.smr) && item.row.expected > 0)
    .map(item => ({ ...item, smr: item.row.smr, expected: item.row.expected }));
  if (drawn.length < 3) return null;
  const verdict = column => item => SIDES[item.row[column]]?.label;
  const chart = funnel(drawn, REPORT.funnels[view.settings.confidence], sidesKey(drawn, whole.compared, measure));
  const others = items.length - drawn.length;
  return figure(view, {
    name: "Funnel plot: deaths against those expected",
    scope: scope(view, { ...options, standard: false }),
    remark: `Expected deaths are at the rates of ${whole.compared}${measure.standard ? ", by age" : ""}. Small places stray further by chance, so the limits form a funnel. A place beyond the outer limits is very unlikely to be there by chance.${others ? ` Only the ${number(drawn.length)} with an exact count are drawn.` : ""}`,
    rows: drawn,
    chart,
    columns: [
      textColumn("Place", item => item.label),
      numberColumn("Expected deaths", item => item.expected, 1),
      numberColumn("Observed over expected", item => item.smr, 2),
      textColumn(`At ${view.dataset.confidence}`, verdict("against_parent")),
      textColumn("At 99.8%", verdict("against_parent_998")),
    ],
  });
}

function columnsOf(view, items, measure, whereOf) {
  const ranks = [
    {
      ...textColumn("Rank (interval)", item => rankText(item.row)),
      className: "number",
      fields: ["rank", "rank_lower", "rank_upper", "areas"].map((name, place) => [
        ["Rank", "Rank: lower limit", "Rank: upper limit", "Places ranked"][place],
        item => item.row?.[name],
      ]),
    },
    textColumn("Against the whole", item => SIDES[item.row?.against_parent]?.label),
  ];
  const weight = numberColumn(
    "Share taken from other places",
    item => view.row(measure.table, whereOf(item.level), "across")?.prior_weight,
    2,
  );
  return [
    textColumn("Place", item => item.label),
    ...(items.some(item => item.code) ? [textColumn("Code", item => item.code)] : []),
    figureColumn(capital(view.nameOf(measure)), item => item.figure, measure.digits),
    ...(items.some(item => item.row) ? ranks : []),
    ...(measure.key === "smoothed_rate" ? [weight] : []),
  ];
}

// Every place is counted once.
function tally({ items, name, tier, whole }) {
  const count = side => items.filter(item => item.row?.against_parent === side).length;
  const [known, judged] = [
    items.filter(item => isKnown(item.figure)).length,
    count("higher") + count("lower") + count("unclear"),
  ];
  const [what, all] = [the(name), `the ${number(items.length)} ${tier.kind}`];
  const [first, second] = ["higher", "lower"].filter(count).map(side => [`clearly ${side}`, number(count(side))]);
  const rest = [
    first && count("unclear") > 0 && `${counted(count("unclear"), "was", "were")} not clearly different`,
    known > judged && `${number(known - judged)} could not be compared`,
    items.length > known && `${counted(items.length - known, "has", "have")} no figure`,
  ].filter(Boolean);
  const found = first
    ? `${what} was ${first[0]} than in ${whole.compared} in ${first[1]} of ${all}${second ? `, and ${second[0]} in ${second[1]}` : ""}`
    : `in none of ${judged < items.length ? `the ${number(judged)} ${tier.kind} that could be compared` : all} was ${what} clearly different from that of ${whole.compared}`;
  return judged > 0 && `${found}${rest.length ? `. Of the rest, ${listed(rest)}` : ""}`;
}

export async function areas(view) {
  const { dataset } = view;
  await view.load({}, "across");
  const tiers = tiersOf(view);
  const [id, tierPicker] = option(
    view,
    "areas.set",
    "Places",
    tiers.map(tier => tier.id),
    each => tiers.find(tier => tier.id === each).name,
  );
  const tier = tiers.find(each => each.id === id);
  tier.kind = tier.dimension === "area" ? kindOfPlaces(dataset, tier.levels) : "groups of places";
  const where = { ...Object.fromEntries(dataset.groupings.map(axis => [axis.name, axis.total])), area: tier.within };
  const whereOf = level => ({ ...where, [tier.dimension]: level });
  const isOffered = measure =>
    (!measure.ofAllCauses || view.labels.cause === allCauses(view).cause) &&
    view
      .rows(measure.table, whereOf(null), "across")
      .some(
        row =>
          has(row[measure.column] ?? row[`${measure.column}_min`]) && row[tier.dimension] !== where[tier.dimension],
      );
  const offered = MEASURES.filter(key => isOffered(view.measures[key]));
  const [key = "deaths", measurePicker] = option(view, "areas.measure", "Measure", offered, each =>
    capital(view.measures[each].name),
  );
  const measure = view.measures[key];
  const items = itemsOf(view, tier, measure, whereOf);
  if (!anyKnown(items)) return { ...lacking(items), body: pickers(tierPicker) };
  const place = levelName(dataset.axis("area"), tier.within);
  const whole = {
    name: place,
    compared: tier.is_finest ? "the whole that each is in" : spoken(place),
    figure: view.measured(view.measures[{ smoothed_life_expectancy: "life_expectancy" }[key] ?? key], where, "across"),
  };
  const options = { ...measure, place };
  const all = {
    tier,
    measure,
    items,
    where,
    whole,
    options,
    name: measure.key === "life_expectancy" ? view.nameOf(measure, where) : measure.name,
    scope: scope(view, options),
    columns: columnsOf(view, items, measure, whereOf),
  };
  const isAmong = items.some(item => item.isChosen) && key !== "deaths";
  const [counts, range] = [tally(all), extremes(items, the(all.name), measure)].map(clause =>
    say(view, clause, options),
  );
  const unranked =
    !items.some(item => item.row) &&
    ["adjusted_rate", "ypll_rate", "life_expectancy"].includes(key) &&
    view.whyNone("area_ranks", whereOf(tier.levels[0]), "across");
  const map = key !== "deaths" && (await mapOf(view, all));
  const rank = isAmong && say(view, rankClause(view, measure, tier.kind), measure);
  return {
    lacksOwn: isAmong && !isKnown(view.measured(measure)),
    news: !isAmong && (counts || range),
    picture: map?.picture,
    findings: [
      isAmong && say(view, standing(view, measure), measure),
      rank,
      counts,
      range ?? say(view, `too few of the ${tier.kind} have a figure to compare them`, options),
    ],
    body: [
      pickers(tierPicker, measurePicker),
      map?.body,
      rankedFigure(view, all),
      unranked && aside(`There are no ranks: ${unranked.absence}. ${reasonOf(unranked)}`),
      !tier.is_finest && funnelFigure(view, all),
    ],
  };
}
