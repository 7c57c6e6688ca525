"""Causes: which is all causes under another name, and which are sums of others. Causes are ranked, never rolled up."""

import re

from lifegap.errors import LifegapError, some_of
from lifegap.read.hierarchy import evidence as figures
from lifegap.read.hierarchy import stated
from lifegap.read.hierarchy.by_cause import overlaps
from lifegap.read.hierarchy.search import Search
from lifegap.read.hierarchy.tree import Node, Tree
from lifegap.read.intake import Intake
from lifegap.read.values import icd, words
from lifegap.read.values.causes import Cause, broadest, overlap
from lifegap.read.values.labels import ALL

_EVERY_CODE = re.compile(r"\bA00\W{1,3}[YZ]\d\d\b|\b001\W{1,3}E?999\b")


def settle(intake: Intake) -> None:
    settings = intake.settings
    named = [level for level in intake.levels("cause") if level != ALL]
    if text := intake.value_in(settings.totals, "cause"):
        _rename(intake, stated.level_named(intake, "totals", "cause", text, named), "--total names it")
    if not named or intake.is_named_in(settings.flat, "cause"):
        return
    if not text:
        _total_by_its_label(intake, named)
    _settle_sums(intake)
    overlaps.settle(intake)


def _total_by_its_label(intake: Intake, named: list[str]) -> None:
    if said := [level for level in named if words.says_total(level, "cause") or _EVERY_CODE.search(level)]:
        evidence = figures.load(intake, "cause", [ALL, *named])
        largest = evidence.by_size(said)[-1]
        target = evidence.target([largest])
        is_largest = all(evidence.covers(target, [level]) is not False for level in named)
        if is_largest and evidence.adds_up(evidence.target([ALL]), [largest]) is not False:
            _rename(intake, largest, "its label says so")


def separate(intake: Intake) -> list[str]:
    """The causes that add up to all causes, where the user says that they are complete."""
    apart = {ALL, *intake.nested_causes, *(intake.label("cause", name) for name in intake.settings.overlapping_causes)}
    causes = [intake.causes.get(name, Cause(name)) for name in intake.levels("cause") if name not in apart]
    if intake.is_named_in(intake.settings.flat, "cause"):
        return [cause.name for cause in causes]
    kept = broadest(causes)
    for cause in (each for each in causes if each not in kept and not each.is_mention):
        wider = [other for other in kept if overlap(cause, other)]
        evidence = figures.load(intake, "cause", [cause.name, wider[0].name])
        is_larger = evidence.covers(evidence.target([wider[0].name]), [cause.name]) is False
        if is_larger or not icd.lies_within(cause.codes, tuple(codes for other in wider for codes in other.codes)):
            raise LifegapError(
                f"{intake.dataset.name}: causes_complete would add {cause.name} to {wider[0].name}, and they share"
                " codes. If they share deaths, add the deaths from all causes instead. If not, add --flat cause."
            )
    return [cause.name for cause in kept]


def _rename(intake: Intake, level: str, why: str) -> None:
    intake.con.execute("update counts set cause = 'All' where cause = ?", [level])
    intake.note("total_found", f"{level} is all causes, since {why}.", "If it is not, use --flat cause.")


def _settle_sums(intake: Intake) -> None:
    """Causes with codes are nested by those. Among the rest, a sum is ranked in place of its parts."""
    levels = intake.levels("cause")
    overlapping = {intake.label("cause", name) for name in intake.settings.overlapping_causes}
    plain = [c for c in levels if c not in (ALL, *overlapping) and not (c in intake.causes and intake.causes[c].codes)]
    if len(plain) < 3 or any(origin.is_records for origin in intake.origins):
        return
    tree = Tree("cause", {level: Node() for level in plain})
    search = Search(tree, figures.load(intake, "cause", plain))
    search.subtotals()
    if ALL not in levels and len(roots := tree.roots()) == 1:
        if roots[0] in intake.filtered_causes:
            intake.nested_causes.add(roots[0])
        elif intake.settings.causes_complete:
            _rename(intake, roots[0], "it equals the sum of the others")
        else:
            message = (
                f"{roots[0]} equals the sum of the other causes, so it is not ranked among them. Is it all causes?"
            )
            remedy = (
                f"If it is, use --total 'cause={roots[0]}', which gives life tables and shares. If it is a group of"
                " causes, list it under overlapping_causes."
            )
            intake.warn("total_suspected", message, remedy)
            intake.nested_causes.add(roots[0])
        tree.make_total(roots[0], "numbers", "")
    if nested := [level for level in tree.nodes if level not in tree.roots()]:
        intake.nested_causes.update(nested)
        message = f"The causes {some_of(nested)} share deaths with others, by their sums, so they are not ranked."
        intake.note("subtotals_found", message, "If they do not, use --flat cause.")
