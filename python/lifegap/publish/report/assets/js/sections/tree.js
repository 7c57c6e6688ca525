// Life expectancy, split by one social dimension after another (Bergeron-Boucher et al.).

import { distinct, has } from "#basics.js";
import { branches } from "#charts/branches.js";
import { INK, levelColour } from "#charts/colours.js";
import { isKnown } from "#data/figures.js";
import { lifeSpan } from "#data/measures.js";
import { figure } from "#page/figure.js";
import { figureColumn, numberColumn, textColumn } from "#page/table.js";
import { allCauses, anyGroup, anyKnown, breaks, lacking } from "#sections/common.js";
import { capital, levelName, listed, title } from "#words/names.js";
import { say, scope } from "#words/scope.js";

export function tree(view) {
  const rows = view
    .rows("life_expectancy_tree", { ...anyGroup(view), ...allCauses(view) })
    .sort((a, b) => a.depth - b.depth);
  const splits = distinct(rows.map(row => row.split_by).filter(has));
  if (!splits.length) return { lack: view.whyNone("life_expectancy_tree", allCauses(view)) };
  const path = (row, depth) =>
    splits
      .slice(0, depth)
      .map(name => levelName(view.dataset.axis(name), row[name]))
      .join(", ") || "All";
  const found = new Map();
  for (const row of rows) {
    const axis = view.dataset.axis(row.split_by);
    const [label, parent] = [
      path(row, row.depth),
      row.depth ? found.get(`${row.depth - 1} ${path(row, row.depth - 1)}`) : null,
    ];
    const look = row.depth
      ? { level: levelName(axis, row.level), colour: levelColour(axis, row.level) }
      : { colour: INK };
    found.set(`${row.depth} ${label}`, {
      row,
      depth: row.depth,
      label,
      parent,
      figure: view.estimate(row, "years"),
      ...look,
    });
  }
  const nodes = [...found.values()];
  if (!anyKnown(nodes.filter(node => node.depth))) return lacking(nodes);
  const options = { ofAllCauses: true, ages: false, without: view.dataset.social.map(axis => axis.name) };
  const [first, ...rest] = splits.map(name => title(name).toLowerCase());
  return {
    findings: [
      say(
        view,
        `${lifeSpan(rows[0])} differed most by ${first}${rest.length ? `, and then by ${listed(rest)}. Where deaths are few, chance could change that order` : ""}`,
        options,
      ),
    ],
    body: figure(view, {
      name: `${capital(lifeSpan(rows[0]))}, as the groups are divided again and again`,
      scope: scope(view, options),
      remark: breaks(nodes),
      rows: nodes,
      chart: branches(
        nodes.filter(node => isKnown(node.figure)),
        ["All", ...splits.map(name => `+ ${title(name)}`)],
        { axis: "Years" },
      ),
      columns: [
        textColumn("Group", node => node.label),
        figureColumn("Years", node => node.figure, 1),
        numberColumn("Change from the row above", node => node.row.change, 1, "none given"),
      ],
    }),
  };
}
