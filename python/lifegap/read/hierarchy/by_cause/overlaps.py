"""Which of a table's causes in words share deaths, by their names and as far as the numbers allow."""

from itertools import combinations, permutations

from lifegap.errors import LifegapError, some_of
from lifegap.read.hierarchy import evidence as figures
from lifegap.read.hierarchy.by_cause import names, pending
from lifegap.read.hierarchy.by_cause.names import Meaning
from lifegap.read.intake import Intake
from lifegap.read.values import icd
from lifegap.read.values.causes import Cause
from lifegap.read.values.labels import ALL

_REMEDY = (
    "If each death is under one cause, use --flat cause, and they are summed. If some lie within others, list those"
    " under overlapping_causes, and the rest are summed. Or add the deaths from all causes."
)


def settle(intake: Intake) -> None:
    """Only for the users' own tables. Other formats say what their causes are."""
    own = intake.levels("cause", intake.sources("table"))
    if not intake.settings.causes:
        remainders = _uncode_remainders(intake, own)
        own = [name for name in own if name not in remainders]
    apart = {ALL, *intake.nested_causes, *(intake.label("cause", name) for name in intake.settings.overlapping_causes)}
    causes = [intake.causes.get(name, Cause(name)) for name in intake.levels("cause") if name not in apart]
    causes = [c for c in causes if not (c.is_mention or c.is_residual or names.is_residual(c) or pending.is_pending(c))]
    worded = {cause.name for cause in causes if cause.name in own and not cause.codes}
    if len(causes) < 2 or not worded:
        return
    meanings = {cause.name: found for cause in causes if (found := names.meaning(cause))}
    evidence = figures.load(intake, "cause", [cause.name for cause in causes])
    inside: dict[str, str] = {}
    by_size = evidence.by_size(list(meanings))
    for one, other in permutations(by_size, 2):
        is_said = bool({one, other} & worded) and inside.get(other) != one
        is_named_inside = is_said and names.lies_in(meanings[one], meanings[other])
        if is_named_inside and evidence.covers(evidence.target([other]), [one]) is not False:
            inside[one] = other
    rest = {name: meanings[name] for name in by_size if name not in inside}
    pairs = [pair for pair in _sharing(rest) if set(pair) & worded]
    if intake.settings.causes_complete and (clashes := [*inside.items(), *pairs]):
        raise LifegapError(
            f"{intake.dataset.name}: causes_complete says that each death is under one cause, but {clashes[0][0]} and"
            f" {clashes[0][1]} seem to share deaths. If they do, list {clashes[0][0]} under overlapping_causes."
            " If they do not, add --flat cause."
        )
    if inside:
        intake.nested_causes.update(inside)
        listed = some_of((f"{one} in {other}" for one, other in inside.items()), 4)
        message = f"By their names, some causes lie within others: {listed}. They are not ranked or added to those."
        intake.note("subtotals_found", message, "If each death is under one cause, use --flat cause.")
    unknown = [cause.name for cause in causes if cause.name in worded and cause.name not in meanings]
    is_answered = intake.settings.causes_complete or intake.settings.overlapping_causes
    if ALL in intake.levels("cause"):
        # The total takes the place of what is left out.
        intake.unsummed_causes.update(smaller for smaller, _ in pairs)
    elif pairs or (unknown and not is_answered):
        intake.unsummed_causes.update(intake.levels("cause"))
        doubt = f"{pairs[0][0]} and {pairs[0][1]} may" if pairs else f"Nothing shows what {some_of(unknown, 3)} holds"
        message = f"Do the causes overlap? {doubt}. Each has its own figures, but bi.deaths has no counts to add."
        intake.warn("causes_may_overlap", message, _REMEDY)


def _uncode_remainders(intake: Intake, labels: list[str]) -> list[str]:
    """I21 with fewer deaths than I21.9 has only those that lack a fourth character, so it does not hold that code."""
    coded = [intake.causes[name] for name in labels if name in intake.causes and len(intake.causes[name].codes) == 1]
    by_category: dict[icd.Ranges, list[Cause]] = {}
    for cause in coded:
        if icd.lies_within(cause.codes, category := icd.span(cause.codes[0][0][:3])):
            by_category.setdefault(category, []).append(cause)
    found = []
    for category, causes in by_category.items():
        whole = [cause.name for cause in causes if cause.codes == category]
        if whole and (parts := [cause.name for cause in causes if cause.codes != category]):
            evidence = figures.load(intake, "cause", [whole[0], *parts])
            if evidence.covers(evidence.target(whole[:1]), parts) is False:
                intake.causes[whole[0]] = Cause(whole[0], is_marked=intake.causes[whole[0]].is_marked)
                found.append(whole[0])
    return found


def _sharing(meanings: dict[str, Meaning]) -> list[tuple[str, str]]:
    return [
        (one, other) for one, other in combinations(meanings, 2) if names.share_deaths(meanings[one], meanings[other])
    ]


def sharing_levels(levels: list[str]) -> list[tuple[str, str]]:
    """Pairs among a further dimension's levels that are causes which share deaths, as two drugs do."""
    meanings = {level: found for level in levels if (found := names.meaning(Cause(level)))}
    return _sharing(meanings) if len(meanings) > len(levels) / 2 else []
