// The map of a set of areas, and the lists of what it cannot draw.

import { has, remembered } from "#basics.js";
import { map } from "#charts/map.js";
import { fetchFile, REPORT } from "#data/files.js";
import { UNAVAILABLE } from "#data/lacks.js";
import { LEFT_OUT, NOT_LOADED } from "#data/store.js";
import { choose, placeChoice } from "#page/address.js";
import { aside, callout, folded } from "#page/elements.js";
import { figure } from "#page/figure.js";
import { option, pickers } from "#page/pickers.js";
import { the } from "#words/names.js";
import { counted } from "#words/numbers.js";

const sheets = new Map();
const NO_CLASSES = { limits: [], colours: [], names: [] };
// With more areas than this, one of them is hard to make out.
const DENSE = 400;
const SMALL = 240;

// Gives the `body` for its topic, and with a map also the small `picture` of it.
export async function mapOf(view, { tier, measure, items, where, name, scope, columns }) {
  const lacking = ({ note }) => ({ body: callout("No map.", note) });
  if (tier.dimension !== "area") return null;
  if (!tier.map) {
    view.remedies.set("map", "No outline is known for these areas, so there is no map. Give them with --geojson.");
    return null;
  }
  if (!REPORT.maps.includes(tier.map)) return lacking(UNAVAILABLE[LEFT_OUT]);
  const sheet = await remembered(sheets, tier.map, () => fetchFile(tier.map));
  if (!sheet) return lacking(UNAVAILABLE[NOT_LOADED]);
  const labels = { ...view.whereOf(measure, where), area: null, tier: tier.number, measure: measure.key };
  const row = view.row("map_classes", labels, "across");
  if (!row && items.some(item => has(item.figure.value))) return lacking(view.whyNone("map_classes", labels, "across"));
  const drawn = new Set(sheet.shapes.map(([area]) => area));
  const [unplaced, unfilled] = [
    items.filter(item => !drawn.has(item.level)).map(item => item.label),
    sheet.shapes.filter(([area]) => area === null).map(([, each]) => each),
  ];
  const canZoom = sheet.shapes.length > DENSE && items.some(item => item.isChosen && drawn.has(item.level));
  const [reach, chooser] = option(view, "areas.map", "Map", canZoom ? ["near", "whole"] : ["whole"], each =>
    each === "near" ? "Around this place" : "Whole",
  );
  const onpick = area => choose(placeChoice(view.dataset, "area", area));
  const classes = row ? JSON.parse(row.classes) : NO_CLASSES;
  const remark = [
    `${measure.axis}.`,
    view.dataset.periodsLike(view.labels.period).length > 1 && "A colour means the same in every period.",
    unplaced.length > 0 && `Not drawn, for lack of an outline: ${counted(unplaced.length, "area")}.`,
    sheet.credit,
  ];
  const list = (names, words) =>
    names.length > 0 &&
    folded(`${words}: ${counted(names.length, "area")}`, () => aside(names.join("; ")), { className: "listing" });
  const drawing = (height, remarks) =>
    figure(view, {
      name: `Map of ${the(name)}`,
      scope,
      remark: remarks.filter(Boolean).join(" "),
      chart: map(sheet, items, classes, { ...measure, height, isNear: reach === "near", onpick }),
      columns,
      rows: items,
      isBrief: true,
    });
  return {
    picture: () => drawing(SMALL, remark.toSpliced(1, 1)),
    body: [pickers(chooser), drawing(undefined, remark), list(unplaced, "No outline"), list(unfilled, "No data")],
  };
}
