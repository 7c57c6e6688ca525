// Inequality across all the levels of the compared dimension.

import { has } from "#basics.js";
import { isKnown, scaled } from "#data/figures.js";
import { figure } from "#page/figure.js";
import { figureColumn, textColumn } from "#page/table.js";
import { along, lacking } from "#sections/common.js";
import { verdict } from "#words/claims.js";
import { capital, levelName, the, title, who } from "#words/names.js";
import { stated } from "#words/numbers.js";
import { say, scope } from "#words/scope.js";

// Each has its name, its digits and its meaning.
const INDICES = {
  sii: ["Slope index of inequality", 1, "The difference between the two ends of the order, along a fitted line"],
  rii: ["Relative index of inequality", 2, "The same as a ratio"],
  aci: ["Absolute concentration index", 1, "How far the burden leans to one end of the order: 0 is not at all"],
  rci: ["Relative concentration index", 3, "The same as a share of the average"],
  bgv: ["Between-group variance", 1, "How widely the groups scatter about their average: 0 is not at all"],
  index_of_disparity: ["Index of disparity (%)", 1, "How far the other groups are from the best, on average"],
  theil: ["Theil index", 4, "How unevenly the burden is shared: 0 is evenly"],
  mld: ["Mean log deviation", 4, "The same, with more weight on the groups that have low figures"],
  paf: [
    "Population attributable fraction",
    3,
    "The share by which the average would improve, if all were like the best",
  ],
};

export function inequality(view) {
  // Areas are compared within the place that contains them.
  const whole = view.by === "area" ? view.peers.at(-1).where : { [view.by]: view.axis.total };
  const where = { ...whole, dimension: view.by };
  const rows = view.rows("inequality_indices", where);
  if (!rows.length) return { lack: view.whyNone("inequality_indices", whole) };
  const get = (statistic, { key }) => view.figure("inequality_indices", "value", { ...where, statistic, measure: key });
  const measures = ["adjusted_rate", "ypll_rate", "life_expectancy"]
    .map(key => view.measures[key])
    .filter(each => rows.some(row => row.measure === each.key));
  const lead = measures.find(measure => isKnown(get("paf", measure)));
  if (!lead) return lacking(measures.map(measure => ({ figure: get("paf", measure) })));
  const dimension = view.by === "area" ? "place" : title(view.by).toLowerCase();
  const named = level => who(view, { level, where: { [view.by]: level } });
  const best = rows.find(row => row.statistic === "paf" && row.measure === lead.key).reference;
  const order = view.axis.sorted().filter(level => has(view.axis.levels.get(level).position));
  const options = along(view, { standard: true });
  const isLife = lead.key === "life_expectancy";
  const slope = verdict(get("sii", lead), 0, ["falls", "shows no clear slope", "rises"]);
  return {
    findings: [
      say(
        view,
        `if every ${view.by === "area" ? "place" : "group"} had the ${lead.name} of ${view.by === "area" ? levelName(view.axis, best) : named(best)}, which is the ${isLife ? "highest" : "lowest"}, the average would be ${stated(scaled(get("paf", lead), 100), 1, `% ${isLife ? "higher" : "lower"}`)}`,
        options,
      ),
      slope &&
        order.length > 1 &&
        say(
          view,
          `from ${named(order[0])} to ${named(order.at(-1))}, ${the(lead.name)} ${slope}. The fitted difference between the two ends is ${stated(get("sii", lead), 1, lead.unit)}`,
          options,
        ),
    ],
    body: figure(view, {
      name: `Inequality by ${dimension}`,
      scope: scope(view, options),
      remark: `With ${view.dataset.confidence} intervals.`,
      rows: Object.keys(INDICES).filter(name => rows.some(row => row.statistic === name)),
      columns: [
        textColumn("Index", name => INDICES[name][0]),
        ...measures.map(measure =>
          figureColumn(
            capital(measure.name),
            name => get(name, measure),
            name => INDICES[name][1] + (measure.key === "life_expectancy"),
          ),
        ),
        { ...textColumn("What it says", name => INDICES[name][2]), className: "remark" },
      ],
    }),
  };
}
