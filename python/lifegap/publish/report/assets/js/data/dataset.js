// A dataset's structure: its dimensions, their trees of levels, and its periods.

import { groupBy, has, inOrder } from "#basics.js";
import { REPORT } from "#data/files.js";

export const PLACE = ["period", "area", "cause"];
const STATES = new Set(Object.values(REPORT.states));

class Axis {
  constructor({ name, total, reference, levels, members, is_ages: isAges }, dataset) {
    Object.assign(this, { dataset, name, total, reference, isAges, members: new Map(Object.entries(members)) });
    this.isGrouping = this.members.size > 0;
    this.levels = new Map(levels.map((level, place) => [level.label, { ...level, place }]));
    // Those with figures, the likeliest to be wanted first.
    this.offered = levels.filter(level => !level.empty).map(level => level.label);
    this.families = groupBy(this.offered, label => this.parentOf(label));
  }

  offers = label => this.levels.has(label) && !this.levels.get(label).empty;
  placeOf = label => this.levels.get(label)?.place ?? -1;
  parentOf = label => this.levels.get(label)?.parent;
  isLeftover = label => Boolean(this.levels.get(label)?.leftover);
  childrenOf = label => this.families.get(label) ?? [];

  ancestorsOf(label) {
    const parent = this.parentOf(label);
    return has(parent) ? [parent, ...this.ancestorsOf(parent)] : [];
  }

  // The total first, leftovers last, and the rest in the dimension's own order.
  sorted(labels = this.offered) {
    const kind = label => (label === this.total ? 0 : 1 + this.isLeftover(label));
    const position = label => this.levels.get(label).position ?? 1e9;
    return labels.toSorted((a, b) => kind(a) - kind(b) || position(a) - position(b) || inOrder(a, b));
  }
}

class Dataset {
  constructor(entry) {
    Object.assign(this, entry);
    this.isReleasedWhole = entry.is_released_whole;
    this.axes = entry.axes.map(axis => new Axis(axis, this));
    const divided = this.axes.filter(axis => !PLACE.includes(axis.name) && axis.offered.length > 1);
    this.groupings = divided.filter(axis => axis.isGrouping);
    // The dimensions that divide a place's people, age groups among them.
    this.groups = divided.filter(axis => !axis.isGrouping);
    this.social = this.groups.filter(axis => !axis.isAges);
    this.hasPlaces = this.axis("area").offered.length > 1;
    this.soleArea = this.hasPlaces ? null : this.axis("area").offered[0];
    this.isOfRecords = entry.sources.some(source => /cause records|list of deaths|IJE/.test(source.format));
    this.causeNames = new Map(Object.entries(entry.words.causes));
    this.standards = this.settings.standards.split(", ");
    this.confidence = `${+(100 * this.settings.confidence).toFixed(2)}%`;
    this.periods = new Map(entry.periods.map((period, place) => [period.label, { ...period, place }]));
  }

  axis(name) {
    return this.axes.find(axis => axis.name === name);
  }

  isState = name => STATES.has(name);

  ran(analysis) {
    return (this.settings.analyses ?? "").split(", ").includes(analysis);
  }

  // As the warehouse decides it. A period with no dates may hold any day.
  isProvisional(period, cause) {
    const { provisional_from: filling, pending_from: pending } = this.settings;
    const last = this.periods.get(period)?.ends_on ?? "9999";
    return last >= filling || (cause !== "All" && last >= pending);
  }

  // In order of their dates, and then those without any by their labels.
  inTime(labels) {
    const place = label => (this.periods.get(label)?.length ? this.periods.get(label).place : this.periods.size);
    return labels.toSorted((a, b) => place(a) - place(b) || inOrder(a, b));
  }

  // The periods of this one's length, which compare with it like for like.
  periodsLike(period) {
    const { total, offered } = this.axis("period");
    const kind = label => (label === total ? total : this.periods.get(label)?.length);
    return this.inTime(offered.filter(label => kind(label) === kind(period)));
  }
}

export const DATASETS = REPORT.datasets.map(entry => new Dataset(entry));
