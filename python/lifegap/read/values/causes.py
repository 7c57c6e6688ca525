"""Causes of death: the lists that codes are sorted into, and which causes overlap."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import groupby
from operator import attrgetter

from lifegap import project
from lifegap.ages import OPEN_AGE
from lifegap.errors import BadValueError
from lifegap.read.values import icd
from lifegap.read.values.ages import ALL_AGES, Band

PENDING = "Pending"
# Whatever the named causes leave is no cause, and is not ranked.
RESIDUAL = re.compile(
    r"(?i)((all )?(other|remaining)( causes?( of death)?| diseases)?|remainder)( \(residual\))?|residual"
)
MATERNAL = {"maternal": "Maternal deaths", "late": "Late maternal deaths"}
# The lists that divide one kind of death, with their titles. The others divide all deaths.
SPECIAL_LISTS = {
    "drugs": "Drug overdose deaths by drug",
    "injuries": "Injury deaths",
    "injury_matrix": "Injury deaths by intent and mechanism",
    "alcohol": "Alcohol-induced deaths",
    "avoidable": "Avoidable deaths under 75",
    "nchs_130_infant": "Causes of infant death",
    "maternal": "Maternal deaths",
}
_CONDITION = re.compile(r"(?i)\b(with|and|without)\s+(?=\*?[A-Z]?\d)")


@dataclass(frozen=True)
class Cause:
    name: str
    codes: icd.Ranges = ()
    # Counts every death that mentions it, so it overlaps the others.
    is_mention: bool = False
    # Marked # in a nested list: one of the causes to rank.
    is_marked: bool = False
    # Whatever the list's other causes leave.
    is_residual: bool = False
    # A mention counts only in deaths of these underlying causes, if there are any: heroin, in an overdose.
    underlying: icd.Ranges = ()
    # Only deaths from the first age to before the second count, and only those of this sex.
    ages: tuple[int, int | None] | None = None
    sex: str | None = None
    # Beside its own codes, a mention needs some code of each of `also`, and none of `without`.
    also: tuple[icd.Ranges, ...] = ()
    without: icd.Ranges = ()
    # It is not counted by its codes, but as the sum of these causes, each with the share of its deaths that counts.
    parts: tuple[tuple[str, float], ...] = ()
    # It is counted only to be added to the cause of this name.
    part_of: str | None = None

    @property
    def half_of(self) -> str | None:
        """The cause whose deaths each count as half of one here."""
        return next((name for name, share in self.parts if share < 1), None)

    @property
    def words(self) -> str:
        """Its codes as a cause file or a question would give them."""
        if not self.is_mention:
            return icd.as_text(self.codes)
        needed = " and ".join(map(icd.as_text, [self.codes, *self.also]))
        excluded = f" without {icd.as_text(self.without)}" if self.without else ""
        return f"{icd.as_text(self.underlying)} with {needed}{excluded}".strip()


def listed_cause(name: str, text: str, is_mention: bool, underlying: str = "") -> Cause:
    """`text` is codes, or the name of a built-in cause, and then any conditions on the causes that are mentioned."""
    first, *conditions = (each.strip() for each in _CONDITION.split(text))
    within = icd.read_ranges(underlying) if underlying.strip() else ()
    cause = Cause(name.removeprefix("#").strip(), is_marked=name.startswith("#"))
    if first.lower() == "other" and not conditions:
        return replace(cause, is_mention=is_mention or bool(within), is_residual=True, underlying=within)
    needed: list[icd.Ranges]
    if conditions and first.lower() in ("", "all"):
        own, needed = within, []
    elif not icd.ranges_or_none(first) and (known := _built_in_named(first)):
        own, needed = (known.underlying, [known.codes]) if known.is_mention else (known.codes, [])
    else:
        own, needed = icd.read_ranges(first), []
    if (is_mention or within) and own != within and not needed:
        own, needed = within, [own]
    without: icd.Ranges = ()
    for word, codes in zip(conditions[::2], conditions[1::2], strict=True):
        if word.lower() == "and" and (without or not needed):
            raise BadValueError(text, "has `and` where `with` should come first. List alternatives with commas.")
        if word.lower() == "without":
            without += icd.read_ranges(codes)
        else:
            needed.append(icd.read_ranges(codes))
    if not (needed or without):
        return replace(cause, codes=own)
    # A death mentions its own underlying cause.
    codes, *also = needed or [own or icd.EVERY_CODE]
    return replace(cause, codes=codes, is_mention=True, underlying=own, also=tuple(also), without=without)


def _built_in_named(name: str) -> Cause | None:
    """Only a cause that its codes alone define."""
    rows = (row for row in project.seed("cause_lists") if row["cause"].removeprefix("#").casefold() == name.casefold())
    return next((_built_in(row) for row in rows if row["codes"] != "other" and not row["ages"]), None)


def _built_in(row: Mapping[str, str]) -> Cause:
    if " + " in row["codes"]:
        terms = (term.rpartition("half of ") for term in row["codes"].split(" + "))
        parts = tuple((name, 0.5 if is_half else 1.0) for _, is_half, name in terms)
        cause = Cause(row["cause"].removeprefix("#"), is_marked=row["cause"].startswith("#"), parts=parts)
    else:
        cause = listed_cause(row["cause"], row["codes"], row["mention"] == "true", row["underlying"])
    first, _, last = row["ages"].partition("-")
    return replace(cause, ages=(int(first), int(last) + 1) if first else None, sex=row["sex"] or None)


def built_in(name: str) -> list[Cause]:
    """A cause that takes several rows is the sum of a cause for each."""
    found: list[Cause] = []
    for own, same in groupby(
        (_built_in(r) for r in project.seed("cause_lists") if r["list"] == name), attrgetter("name")
    ):
        if len(rows := list(same)) > 1:
            pieces = [replace(row, name=f"{own}, part {n}", part_of=own) for n, row in enumerate(rows, 1)]
            rows = [replace(rows[0], codes=(), parts=tuple((piece.name, 1.0) for piece in pieces)), *pieces]
        found += rows
    by_name = {cause.name: cause for cause in found}

    def codes(cause: Cause) -> icd.Ranges:
        return cause.codes or tuple(each for part, _ in cause.parts for each in codes(by_name[part]))

    return [replace(cause, codes=codes(cause)) for cause in found]


def side_by_side(lists: Mapping[str, list[Cause]]) -> dict[str, list[Cause]]:
    """A cause that two lists define alike is one. A name that they define differently gets the later list's too."""
    meanings: dict[str, object] = {}
    found: dict[str, list[Cause]] = {}
    for name, causes in lists.items():
        found[name] = []
        for cause in causes:
            limits = set(cause.underlying), cause.also, cause.without, cause.ages, cause.sex
            meaning = name if cause.is_residual else (set(cause.codes), cause.is_mention, limits)
            is_same = meanings.setdefault(cause.name.casefold(), meaning) == meaning
            found[name].append(cause if is_same else replace(cause, name=f"{cause.name} ({name})"))
        renamed = {old.name: new.name for old, new in zip(causes, found[name], strict=True)}
        found[name] = [replace(c, parts=tuple((renamed[part], share) for part, share in c.parts)) for c in found[name]]
    return found


def overlap(one: Cause, other: Cause) -> bool:
    if one.half_of and one.half_of == other.half_of and one.parts != other.parts:
        # Each has its own half of the deaths that they share.
        return False
    share_people = _ages(one).overlaps(_ages(other)) and len({one.sex, other.sex} - {None}) < 2
    return share_people and (one.is_mention or other.is_mention or icd.overlap(one.codes, other.codes))


def _ages(cause: Cause) -> Band:
    return Band(*cause.ages or ALL_AGES)


def _breadth(cause: Cause) -> tuple[int, int, bool]:
    first, end = cause.ages or (0, None)
    return icd.breadth(cause.codes), (end or OPEN_AGE) - first, cause.sex is None


def broadest(causes: Iterable[Cause]) -> list[Cause]:
    """The causes left when each that overlaps a broader one is dropped."""
    kept: list[Cause] = []
    for cause in sorted(sorted(causes, key=lambda each: each.name), key=_breadth, reverse=True):
        if not cause.is_mention and not any(overlap(cause, other) for other in kept):
            kept.append(cause)
    return kept


def exclusive(causes: list[Cause]) -> list[Cause]:
    """The causes of one list that can be added: those marked #, or else the broadest."""
    return broadest([cause for cause in causes if cause.is_marked] or causes)


def summable(lists: Iterable[list[Cause]]) -> set[str]:
    """Those of the first list, and of later ones as far as they share no death with these."""
    kept: list[Cause] = []
    for causes in lists:
        is_closed = any(cause.is_residual and not cause.codes and cause.name != PENDING for cause in kept)
        apart = [cause for cause in exclusive(causes) if not any(overlap(cause, other) for other in kept)]
        kept += [cause for cause in apart if not (kept and (is_closed or cause.is_residual))]
    return {cause.name for cause in kept}


def ranked(causes: list[Cause], with_overlaps: bool) -> list[Cause]:
    """Those marked #, or else the broadest and, if asked, those that only partly overlap them."""
    chosen = [cause for cause in causes if cause.is_marked]
    if not chosen:
        chosen = exclusive(causes)
        others = (cause for cause in causes if with_overlaps and not cause.is_mention and cause not in chosen)
        chosen += [cause for cause in others if not any(lies_in(cause, other) for other in causes if other != cause)]
    return [cause for cause in chosen if not cause.is_residual]


def lies_in(cause: Cause, other: Cause) -> bool:
    has_its_people = _ages(other).holds(_ages(cause)) and other.sex in (None, cause.sex)
    has_its_codes = not cause.codes or icd.lies_within(cause.codes, other.codes)
    return not (other.is_mention or other.half_of) and has_its_people and has_its_codes
