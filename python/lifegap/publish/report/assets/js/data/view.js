// The reader's view of a dataset: a place, a period, a cause and a group, and the figures for them.

import { has, largest } from "#basics.js";
import { DATASETS, PLACE } from "#data/dataset.js";
import { absent, codesOf, estimate, isKnown } from "#data/figures.js";
import { whyNoRow } from "#data/lacks.js";
import { lifeSpan, measuresOf } from "#data/measures.js";
import { find, load } from "#data/store.js";

// A dimension's name in the address, clear of the page's own.
export const keyOf = name => (PLACE.includes(name) ? name : `group.${name}`);
const SUREST = ["adjusted_rate", "smr", "crude_rate"];

export class View {
  // What the address asks for and the report lacks.
  unmet = [];
  // For the page of sources: the warehouse's own note, for each kind that the figures which were read have.
  remedies = new Map();

  static async open(choice) {
    const view = new View(choice);
    await Promise.all(
      [{}, ...view.peers.map(peer => peer.where), ...view.containers.map(each => each.where)].map(where =>
        view.load(where),
      ),
    );
    view.#settle();
    return view;
  }

  constructor(choice) {
    this.choice = choice;
    const name = this.#asked(
      "dataset",
      DATASETS.map(each => each.name),
    );
    this.dataset = DATASETS.find(each => each.name === name);
    const { axes, settings, standards, groupings } = this.dataset;
    this.settings = settings;
    this.measures = measuresOf(settings);
    this.standard = this.#asked("standard", standards);
    this.labels = Object.fromEntries(
      axes.map(axis => [axis.name, this.#asked(keyOf(axis.name), axis.offered) ?? axis.total]),
    );
    // A place is an area or a level of one grouping.
    const area = this.dataset.axis("area");
    this.grouping =
      this.labels.area === area.total ? groupings.find(axis => this.labels[axis.name] !== axis.total) : undefined;
    for (const axis of groupings) if (axis !== this.grouping) this.labels[axis.name] = axis.total;
    this.place = this.labels[this.grouping?.name ?? "area"];
    this.containers = this.#containers();
    this.comparisons = this.#comparisons();
    this.by = this.#asked("compare", this.comparisons);
    this.axis = this.dataset.axis(this.by);
    this.peers =
      this.by === "area"
        ? [{ level: this.place, where: {} }, ...this.containers]
        : this.axis.sorted().map(level => ({ level, where: { [this.by]: level } }));
  }

  #asked(key, options) {
    if (this.choice.has(key) && !options.includes(this.choice.get(key))) this.unmet.push(this.choice.get(key));
    return this.pick(key, options);
  }

  pick(key, options) {
    return options.includes(this.choice.get(key)) ? this.choice.get(key) : options[0];
  }

  // The places that contain this one, the nearest first.
  #containers() {
    const area = this.dataset.axis("area");
    if (this.grouping) return [{ level: area.total, where: { [this.grouping.name]: this.grouping.total } }];
    const grouped = this.dataset.groupings
      .map(axis => ({ axis, level: axis.members.get(this.place) }))
      .filter(({ axis, level }) => axis.offers(level) && area.offers(area.total))
      .map(({ axis, level }) => ({ level, grouping: axis.name, where: { area: area.total, [axis.name]: level } }));
    return [
      ...grouped,
      ...area
        .ancestorsOf(this.place)
        .filter(area.offers)
        .map(level => ({ level, where: { area: level } })),
    ];
  }

  #comparisons() {
    const { social, groups, groupings } = this.dataset;
    const isWhole = this.labels.area === this.dataset.axis("area").total;
    return [
      ...social.map(axis => axis.name).sort((a, b) => (b === "race_ethnicity") - (a === "race_ethnicity")),
      ...(this.containers.length || !social.length ? ["area"] : []),
      ...(this.grouping ? [this.grouping] : isWhole ? groupings : []).map(axis => axis.name),
      ...groups.filter(axis => axis.isAges).map(axis => axis.name),
    ];
  }

  // The defaults that depend on the figures.
  #settle() {
    const periods = this.dataset.axis("period").offered;
    const isHeld = row => has(row.deaths ?? row.deaths_min) || !codesOf(row).includes("no_death_count");
    const held = periods.find(period => this.rows("crude_rates", { period }).some(isHeld));
    if (!periods.includes(this.choice.get("period")) && has(held)) this.labels.period = held;
    const life = this.row("life_expectancy", { cause: this.dataset.axis("cause").total });
    this.isOfOneCause = codesOf(life).includes("one_unnamed_cause");
    this.reference = this.peers.find(peer => peer.level === this.axis.reference);
    this.own = this.by === "area" ? this.peers[0] : this.peers.find(peer => peer.level === this.labels[this.by]);
    const isRival = peer =>
      ![this.axis.total, this.axis.reference].includes(peer.level) && !this.axis.isLeftover(peer.level);
    this.rivals = (this.by === "area" ? [this.own] : this.peers).filter(isRival);
    // With no group chosen, comparisons are of the one that is most surely worse off.
    const floor = peer =>
      SUREST.map(measure => this.ratio(peer, measure))
        .map(figure => figure.lower ?? figure.min)
        .find(has) ?? -1;
    this.focus = this.rivals.includes(this.own) ? this.own : (largest(this.rivals, floor) ?? this.own);
  }

  // Loads a group's figures, and those that are filed under all causes. `where` replaces the view's labels.
  load(where = {}, partitioning = "home") {
    const labels = { ...this.labels, ...where };
    return Promise.all(
      [labels.cause, this.dataset.axis("cause").total].map(cause =>
        load(this.dataset, partitioning, { ...labels, cause }),
      ),
    );
  }

  // In `where`, null stands for any level.
  rows(table, where = {}, partitioning = "home") {
    const { standard = this.standard, ...labels } = { ...this.labels, ...where };
    return find(this.dataset, partitioning, table, labels).rows.filter(
      row => !has(standard) || !has(row.standard) || row.standard === standard,
    );
  }

  whyNone(table, where = {}, partitioning = "home") {
    const { standard: _, ...labels } = { ...this.labels, ...where };
    const found = whyNoRow(this.dataset, partitioning, table, labels);
    if (found.remedy) this.remedies.set(found.remedy, found.remedy);
    return found;
  }

  estimate(row, column, more) {
    const { confidence, isOfRecords } = this.dataset;
    if (row.note && !this.remedies.has(row.note_codes)) this.remedies.set(row.note_codes, row.note);
    // As the finished tables do.
    if (has(row.years) && codesOf(row).includes("implausible"))
      return { ...absent("implausible"), codes: ["implausible"] };
    const found = estimate(row, column, { confidence, isOfRecords, ...more });
    // Rates that are too low for all causes are not so for one.
    return this.isOfOneCause ? { ...found, codes: found.codes.filter(code => code !== "implausible") } : found;
  }

  // Where a group has rows from several ages, the youngest.
  row(table, where, partitioning) {
    return largest(this.rows(table, where, partitioning), row => -(row.age_from ?? 0));
  }

  figure(table, column, where, partitioning) {
    const row = this.row(table, where, partitioning);
    return row ? this.estimate(row, column) : this.whyNone(table, where, partitioning);
  }

  // The labels that a measure is read with.
  whereOf(measure, where = {}) {
    return measure.ofAllCauses ? { ...where, cause: this.dataset.axis("cause").total } : where;
  }

  measured(measure, where, partitioning) {
    return this.figure(
      measure.table,
      measure.column,
      { ...this.whereOf(measure, where), ...measure.where },
      partitioning,
    );
  }

  // A measure's name. That of life expectancy says its ages.
  nameOf(measure, where) {
    const row = measure.key === "life_expectancy" && this.row(measure.table, this.whereOf(measure, where));
    return row ? lifeSpan(row) : measure.name;
  }

  // The first of these measures that some of the groups have.
  firstKnown(keys, wheres) {
    return keys
      .map(key => this.measures[key])
      .find(measure => wheres.some(where => isKnown(this.measured(measure, where))));
  }

  ratio(peer, measure, where) {
    return this.figure("disparities", "ratio", { ...peer.where, dimension: this.by, measure, ...where });
  }
}
