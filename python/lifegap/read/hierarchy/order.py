"""The order of a dimension's levels, which the slope index needs."""

import re

from lifegap import sql
from lifegap.errors import some_of
from lifegap.read.hierarchy.tree import Tree
from lifegap.read.intake import Intake
from lifegap.read.values import words

_EDUCATION = ("Less than high school", "High school", "High school or less", "Some college", "University degree")
_SCHOOLING = (
    r"no (formal )?(school|educ|qualif)|none",
    r"primary|elementary|8th grade",
    r"(less than|below|<|some|no) ?(high school|hs)|no diploma|lower secondary",
    r"high school|\bhs\b|\bged\b|secondary",
    r"some college",
    r"associate",
    r"bachelor|university|college|tertiary",
    r"master|(post)?graduate degree|postgraduate",
    r"doctor",
)
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x")
_BELOW = re.compile(r"^\W*(<|≤|under|less than|below|up to)|or (less|under|below)$", re.IGNORECASE)


def _number(label: str) -> float | None:
    """The first number, as in "Q2", "$25,000 to $49,999" or "under 10%", which comes before "10-19%"."""
    match = re.search(r"(\d+(?:,\d{3})*(?:\.\d+)?) ?(k\b)?", label, re.IGNORECASE)
    if not match:
        return None
    return float(match[1].replace(",", "")) * (1000 if match[2] else 1) - 1e-6 * bool(_BELOW.search(label))


def _roman(label: str) -> float | None:
    found = [word for word in re.findall(r"\w+", label.lower()) if word in _ROMAN]
    return _ROMAN.index(found[0]) if found else None


def _schooling(label: str) -> float | None:
    if label in _EDUCATION:
        return (2, 3, 3.5, 4, 6)[_EDUCATION.index(label)]
    return next((rank for rank, pattern in enumerate(_SCHOOLING) if re.search(pattern, label, re.IGNORECASE)), None)


def _worded(label: str) -> float | None:
    return words.ranked(label, "rank")


def _ends_and_numbers(levels: list[str]) -> list[float | None]:
    """As in "Most deprived", 2, 3, 4, "Least deprived", where only the file's order says which end is first."""
    numbers = [_number(level) for level in levels]
    if len(levels) > 3 and numbers[1:-1] == list(range(2, len(levels))):
        return list(range(1, len(levels) + 1))
    return [None] * len(levels)


def positions_of(levels: list[str]) -> tuple[dict[str, int], bool]:
    """In order, if their labels show one; and whether the positions are the labels' own numbers."""
    readings = [[read(level) for level in levels] for read in (_number, _schooling, _worded, _roman)]
    for ranks in [*readings, _ends_and_numbers(levels)]:
        known = [rank for rank in ranks if rank is not None]
        if len(set(known)) == len(levels):
            ordered = [level for _, level in sorted(zip(known, levels, strict=True))]
            are_whole = ranks is readings[0] and all(rank % 1 == 0 and rank < 1000 for rank in known)
            places = sorted(map(int, known)) if are_whole else range(1, len(levels) + 1)
            return dict(zip(ordered, places, strict=True)), are_whole
    return {}, False


def find(intake: Intake, tree: Tree) -> None:
    name = tree.dimension
    levels = [level for level in tree.finest() if tree.nodes[level].breakdown == 1]
    can_have_order = name == "education" or name not in sql.DIMENSIONS
    if not can_have_order or tree.is_deaths_only or len(levels) < 2 or intake.is_named_in(intake.settings.order, name):
        return
    if all(level in _EDUCATION for level in levels) and name == "education":
        return
    tree.positions, are_numbers = positions_of(levels)
    if tree.positions:
        if not are_numbers:
            message = f"The slope index of {name} runs through {some_of(tree.positions, 8)}, as their labels show."
            intake.note("order_found", message, f"For another order, use --order '{name}=...'.")
        return
    if len(levels) > 2 and (tree.members or set(levels) <= set(intake.levels(name, "population is not null"))):
        is_likely = words.mentions(name, "ordered") or words.mentions(name, "quantile")
        if tree.members and not is_likely and words.mentions(name, "zone"):
            return
        message = f"Do the levels of {name} have an order? Their labels do not show one, so there is no slope index."
        remedy = f"If they do, give it with --order '{name}={','.join(levels[:12])}', from first to last."
        intake.warn("order_unknown", message, remedy, "warning" if is_likely else "info")
