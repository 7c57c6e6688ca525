// Makes the page of one topic, and the list of topics.

import { groupBy } from "#basics.js";
import { REPORT } from "#data/files.js";
import { reasonOf } from "#data/judgement.js";
import { UNAVAILABLE } from "#data/lacks.js";
import { nearest } from "#data/nearby.js";
import { addressOf } from "#page/address.js";
import { aside, callout, element } from "#page/elements.js";
import { ABOUT, isThere, SECTIONS } from "#sections/all.js";
import { checks } from "#sections/checks.js";
import { link } from "#sections/common.js";
import { BRIEF, hasHeadlines, overview } from "#sections/overview.js";
import { profile } from "#sections/profile.js";
import { sources } from "#sections/sources.js";
import { capital, listed } from "#words/names.js";

const OVERVIEW = { id: "overview", name: "Overview" };
const PROFILE = { id: "profile", name: "Profile to print", make: profile };
const SOURCES = { id: "sources", name: "Sources and methods", chapter: ABOUT };
const CHECKS = { id: "checks", name: "Checks and structure", make: checks };
const EVERYTHING = { id: "all", name: "All topics on one page", chapter: ABOUT };

function alarms(view) {
  return [
    !REPORT.is_protected && callout("Not for publication.", "Small counts are shown, and could identify someone."),
    view.unmet.length > 0 &&
      callout(
        "This is not the view that the link names.",
        `This report has no ${listed(view.unmet.map(each => `“${each}”`))}.`,
      ),
    view.dataset.checks.some(check => check.passed === false) &&
      callout("A check of the data failed.", "Some figures may be wrong. ", link("checks", "See which check")),
  ];
}

function lackOf(lack) {
  const className = Object.hasOwn(UNAVAILABLE, lack.absence) ? "lack callout" : "lack";
  return element(
    "p",
    { className },
    element("strong", {}, `No figure for this choice: ${lack.absence}.`),
    ` ${capital(reasonOf(lack))}`,
  );
}

function framed({ id, name, about, lack, offer, findings = [], body }) {
  const node = element(
    "section",
    { id, tabIndex: -1, "aria-labelledby": `${id}-name` },
    element("h2", { id: `${id}-name` }, name),
    lack && lackOf(lack),
    findings.filter(Boolean).map(text => element("p", { className: "finding" }, text)),
    offer &&
      element(
        "p",
        { className: "offer" },
        element("a", { href: addressOf(offer.changes) }, `See the figures for ${offer.name}`),
      ),
    (!lack || body) && aside(about),
    body,
  );
  // A note that several charts share is said under the first.
  for (const same of groupBy([...node.querySelectorAll("[data-note]")], note => note.dataset.note).values()) {
    for (const note of same.slice(1)) note.remove();
  }
  return node;
}

// A section as the printed brief has it: its first findings, and one chart unless the first page has that.
function shortened(section, isPictured) {
  const node = framed({ ...section, findings: section.findings.filter(Boolean).slice(0, 2), body: null });
  if (!isPictured) node.append(section.picture?.() || element("div", {}, section.body).querySelector("figure") || "");
  return node;
}

// One section's fault must not take the others with it, or pass for an absence in the data.
async function made(section, view) {
  try {
    return { ...section, ...(await section.make(view)) };
  } catch (error) {
    reportError(error);
    return { ...section, lack: { absence: "a fault in this page", note: String(error), codes: [] } };
  }
}

async function allMade(sections, view) {
  const found = [];
  for (const section of sections) found.push(await made(section, view));
  return found;
}

// Where it has no figure for the reader's own choice, with the nearest view that has one.
async function withOffer(section, view) {
  const isAnswered = found => !found.lack && !found.lacksOwn;
  if (isAnswered(section)) return section;
  return { ...section, offer: await nearest(view, async other => isAnswered(await section.make(other))) };
}

async function firstScreen(view, sections) {
  const causes = sections.find(section => section.id === "causes");
  const { body, lack, shown } = overview(view, sections, causes && (await withOffer(causes, view)).offer);
  const offer = lack && (await nearest(view, hasHeadlines));
  return { node: framed({ ...OVERVIEW, body, lack, offer }), shown };
}

async function nodesOf(topic, view, sections) {
  if (topic.make) return framed(await withOffer(await made(topic, view), view));
  const all = await allMade(
    topic === OVERVIEW ? sections.filter(section => BRIEF.includes(section.id)) : sections,
    view,
  );
  if (topic === OVERVIEW) {
    const { node, shown } = await firstScreen(view, all);
    const rest = all.filter(section => !section.lack).map(section => shortened(section, shown.includes(section)));
    return [node, element("div", { className: "brief" }, rest)];
  }
  const closing = [framed({ ...SOURCES, body: sources(view, all) }), framed(await made(CHECKS, view))];
  return topic === SOURCES ? closing : [(await firstScreen(view, all)).node, all.map(framed), closing];
}

export async function pageOf(view) {
  const sections = SECTIONS.filter(section => isThere(section, view.dataset));
  const topics = [OVERVIEW, PROFILE, ...sections, SOURCES, EVERYTHING];
  const asked = view.choice.get("page") ?? view.choice.get("section");
  const topic = topics.find(each => each.id === (asked === CHECKS.id ? SOURCES.id : asked)) ?? OVERVIEW;
  const next = topic !== SOURCES && topics[topics.indexOf(topic) + 1 + (topic === OVERVIEW)];
  const onward = next && element("p", { className: "onward" }, link(next.id, `Next: ${next.name}`));
  return { name: topic.name, topic, topics, nodes: [alarms(view), await nodesOf(topic, view, sections), onward] };
}

export function contents({ topic, topics }, isOpen) {
  const item = each => element("li", {}, link(each.id, each.name, { "aria-current": each === topic && "page" }));
  const chapters = [...groupBy(topics, each => each.chapter)].map(([chapter, own]) => [
    chapter && element("p", {}, chapter),
    element("ul", {}, own.map(item)),
  ]);
  return element("details", { open: isOpen }, element("summary", {}, `Topics: ${topic.name}`), chapters);
}
