"""Decides what contains what in each dimension, before anything is summed. docs/structure.md gives the rules.

The evidence is taken in order: the user's settings, the source's own marks, known labels, and the numbers.
"""

from lifegap.read.hierarchy import (
    blanks,
    combine,
    misspellings,
    nested_dimensions,
    order,
    origins,
    places,
    recode,
    repeats,
    stated,
    unmatched,
)
from lifegap.read.hierarchy.by_cause import counts_by_code, pending, totals
from lifegap.read.hierarchy.dimension import decide
from lifegap.read.hierarchy.tree import Tree
from lifegap.read.intake import Intake
from lifegap.read.records.sorting import Doubts


def find(intake: Intake, *, is_main: bool = True) -> dict[str, Tree]:
    """Each dimension's tree. The rows may be relabelled, filtered or added to on the way."""
    places.unify(intake)
    stated.keep_only(intake)
    blanks.find_totals(intake)
    combine.combine(intake)
    # Areas are matched first so that recode takes either spelling, and again for those that it renamed.
    if unmatched.match_areas(intake) | recode.apply(intake, is_strict=is_main) | unmatched.match_areas(intake):
        combine.refuse_conflicts(intake)
    places.leave_out_unneeded(intake)
    totals.settle(intake)
    if intake.settings.causes_complete:
        combine.add_causes(intake, totals.separate(intake))
    counts_by_code.regroup(intake)
    names = [name for name in intake.dimensions if name not in ("period", "cause")]
    stated.check_dimensions(intake, names)
    if is_main:
        stated.refuse_idle_settings(intake)
    varied = [name for name in intake.varied_dimensions() if name in names]
    for name in varied:
        misspellings.refuse(intake, name)
    trees = {name: decide(intake, name) for name in varied}
    for tree in trees.values():
        repeats.share_population(intake, tree)
        order.find(intake, tree)
    nested_dimensions.find(intake, trees)
    unmatched.warn(intake, trees)
    origins.fold(intake, trees)
    # Last, since ranges would blur the evidence for the trees.
    pending.widen_other_causes(intake)
    intake.kept(Doubts).say()
    return trees
