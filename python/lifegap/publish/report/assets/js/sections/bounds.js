// Bounds on each racial group's burden, here and in every area (Xu et al.).

import { distinct, has } from "#basics.js";
import { GREY, INK, levelColour } from "#charts/colours.js";
import { dots } from "#charts/dots.js";
import { absent, exact, isKnown } from "#data/figures.js";
import { aside, panels } from "#page/elements.js";
import { figure } from "#page/figure.js";
import { figureColumn, textColumn } from "#page/table.js";
import { anyKnown, ends, lacking } from "#sections/common.js";
import { kindOfPlaces, levelName, placeName, spoken } from "#words/names.js";
import { number, stated } from "#words/numbers.js";
import { say, scope } from "#words/scope.js";

const [TABLE, RACE] = ["burden_bounds", "race_ethnicity"];
const REMARK = "The bars show how much the hidden counts could matter. They do not show chance.";

const VERDICTS = {
  "over-represented": ". That is more than their share, whatever the hidden counts are",
  "under-represented": ". That is less than their share, whatever the hidden counts are",
  indistinguishable: ". The bounds cannot tell whether that is more or less than their share",
};

// An area with too few deaths has no rows.
function whyNone(view, where, partitioning) {
  const whole = { ...where, [RACE]: view.dataset.axis(RACE).total };
  const [found, deaths] = [view.whyNone(TABLE, whole, partitioning), view.measured(view.measures.deaths, whole)];
  const isSmall = found.absence === "not computed" && !has(where.area) && deaths.min < view.settings.min_deaths;
  return isSmall
    ? absent(
        "too few deaths",
        `Bounds need ${number(view.settings.min_deaths)} deaths or more, and there were ${stated(deaths, 0)}.`,
      )
    : found;
}

function itemOf(view, where, partitioning, more) {
  const rowOf = measure => view.row(TABLE, { ...where, measure }, partitioning);
  const bound = measure => {
    const row = rowOf(measure);
    if (!row)
      return absent(where[RACE] === view.dataset.axis(RACE).reference ? "the comparison group" : "not computed");
    return view.estimate({ ...row, bound_min: row.ci_lower, bound_max: row.ci_upper, bound_ci_lower: null }, "bound", {
      isBounds: true,
    });
  };
  const row = rowOf("ypll_share") ?? {};
  const people = has(row.population_share) ? exact(row.population_share) : absent("no population");
  return { row, bound, people, figure: bound("ypll_share"), verdict: rowOf("ypll_rate_ratio")?.verdict, ...more };
}

function pair(view, items, { of, shares, ratios, colour, options, charted = items, remark = "" }) {
  const series = (years, deaths) => [
    { name: "Years lost", mark: "range", colour, get: item => item.bound(years) },
    { name: "Deaths", mark: "range", colour: GREY, get: item => item.bound(deaths) },
  ];
  const [shared, compared] = [series("ypll_share", "death_share"), series("ypll_rate_ratio", "death_rate_ratio")];
  const first = textColumn(of, item => item.label);
  return panels(
    figure(view, {
      name: shares,
      scope: scope(view, options),
      remark: `${REMARK} ${remark}`,
      rows: items,
      chart: dots(charted, {
        series: [
          ...shared,
          { name: "Population", symbol: "line-ns", size: 16, colour: INK, isCentred: true, get: item => item.people },
        ],
        digits: 1,
        axis: "Percent",
        zero: true,
      }),
      columns: [
        first,
        ...shared.map(each => figureColumn(`${each.name} (%)`, each.get, 1)),
        figureColumn("Population (%)", item => item.people, 1),
        textColumn("In years lost", item => item.row.representation),
      ],
    }),
    items.some(item => isKnown(item.bound("death_rate_ratio"))) &&
      figure(view, {
        name: ratios,
        scope: scope(view, { ...options, standard: true }),
        remark: `${REMARK} ${remark}`,
        rows: items,
        chart: dots(charted, {
          series: compared,
          digits: 2,
          axis: "Times as high (log scale)",
          line: { value: 1 },
          log: true,
        }),
        columns: [
          first,
          ...compared.map(each => figureColumn(`${each.name}: rate ratio`, each.get, 2)),
          textColumn("The disparity in years, against that in deaths", item => item.verdict),
        ],
      }),
  );
}

async function everyArea(view, race) {
  const { dataset } = view;
  const [area, races, where] = [dataset.axis("area"), dataset.axis(RACE), { [RACE]: race }];
  await view.load(where, "across");
  const everywhere = { ...where, ...Object.fromEntries(dataset.groupings.map(axis => [axis.name, axis.total])) };
  const items = distinct(view.rows(TABLE, { ...everywhere, area: null }, "across").map(row => row.area))
    .map(level =>
      itemOf(view, { ...everywhere, area: level }, "across", {
        level,
        label: levelName(area, level),
        isChosen: level === view.place,
      }),
    )
    .sort((a, b) => (b.level === area.total) - (a.level === area.total) || (b.figure.min ?? -1) - (a.figure.min ?? -1));
  if (!anyKnown(items))
    return {
      body: aside(`Bounds for every area: ${(items[0]?.figure ?? view.whyNone(TABLE, where, "across")).absence}.`),
    };
  const judged = items.filter(item => item.level !== area.total && item.row.representation);
  const count = word => judged.filter(item => item.row.representation === word).length;
  const name = levelName(races, race);
  const options = { without: [RACE], place: levelName(area, area.total) };
  const clause = `${name} people had more than their share of the years lost in ${count("over-represented")} of the ${number(judged.length)} ${kindOfPlaces(
    dataset,
    judged.map(item => item.level),
  )} that can be compared, and less in ${count("under-represented")}. In ${count("indistinguishable")} the bounds cannot tell`;
  const { charted, remark = "" } = ends(items, 20);
  return {
    finding: judged.length > 0 && say(view, clause, options),
    body: pair(view, items, {
      of: "Area",
      colour: levelColour(races, race),
      options,
      charted,
      remark: `Areas with ${number(view.settings.min_deaths)} deaths or more. ${remark}`,
      shares: `${name}: shares of years lost, deaths and people, by area`,
      ratios: `${name}: age-adjusted rates as a multiple of those of ${levelName(races, races.reference)} people, by area`,
    }),
  };
}

export async function bounds(view) {
  const races = view.dataset.axis(RACE);
  const here = distinct(view.rows(TABLE, { [RACE]: null }).map(row => row[RACE]));
  const named = races.sorted().filter(level => level !== races.total && !races.isLeftover(level));
  const race = [
    view.labels[RACE],
    view.by === RACE && view.focus.level,
    ...named.filter(level => level !== races.reference),
    ...named,
  ].find(level => named.includes(level));
  const items = races
    .sorted(here)
    .map(level =>
      itemOf(view, { [RACE]: level }, "home", { level, label: levelName(races, level), isChosen: level === race }),
    );
  const areas = view.dataset.hasPlaces ? await everyArea(view, race) : {};
  if (!anyKnown(items)) return { lack: items.length ? lacking(items).lack : whyNone(view, {}), body: areas.body };
  const own = items.find(item => item.isChosen);
  const options = { without: [RACE] };
  const people = own && isKnown(own.people) ? `, against ${stated(own.people, 1, "%")} of the population` : "";
  return {
    findings: [
      own &&
        isKnown(own.figure) &&
        say(
          view,
          `${placeName(view) && `in ${spoken(placeName(view))}, `}${own.label} people had ${stated(own.figure, 1, "%")} of the years of life lost before ${view.settings.ypll_age}${people}${VERDICTS[own.row.representation] ?? ""}`,
          options,
        ),
      areas.finding,
      !isKnown(own?.figure ?? {}) &&
        say(view, `there are no bounds for ${levelName(races, race)} people here`, options),
    ],
    body: [
      pair(view, items, {
        of: "Race and ethnicity",
        colour: levelColour(races, race),
        options,
        shares: "Shares of years lost, deaths and people",
        ratios: `Age-adjusted rates as a multiple of those of ${levelName(races, races.reference)} people`,
      }),
      areas.body,
    ],
  };
}
