"""How finely the causes of death records are crossed with the other dimensions, where all would be too many."""

import math
from collections import Counter
from collections.abc import Mapping
from itertools import product

from lifegap.read import cause_rows
from lifegap.read.checks import Outline
from lifegap.read.intake import Intake
from lifegap.read.structure.tree import Tree
from lifegap.settings import Settings

# For each list of causes.
MOST_GROUPS = 50_000


def are_many(settings: Settings) -> bool:
    return bool(settings.groupings or settings.age_groups or len(settings.causes) > 1 or len(settings.pool) > 1)


def depths(intake: Intake, found: Outline, trees: Mapping[str, Tree]) -> dict[str, float]:
    """For each cause that is limited, the most dimensions that divide one of its groups. An area counts as 1.5."""
    settings = intake.settings
    if (
        not intake.cause_lists
        or "crossings" in settings.run
        or not (are_many(settings) or "crossings" in settings.skip)
    ):
        return {}
    # An area and a grouping's level are alternatives, as are the levels of one dimension.
    areas, grouped = (
        len(trees["area"].nodes) if "area" in trees else 0,
        sum(len(t.nodes) for t in trees.values() if t.members),
    )
    others = [
        len(settings.age_groups),
        *(len(t.nodes) for name, t in trees.items() if name != "area" and not t.members),
    ]
    strata: Counter[float] = Counter()
    for choice in product([(0, 1), (1, grouped), (1.5, areas)], *([(0, 1), (1, size)] for size in others)):
        strata[sum(depth for depth, _ in choice)] += math.prod(size for _, size in choice)
    strata = +strata
    periods = len(found.deaths["period"]) * len(settings.pool)
    chosen: dict[str, float] = {}
    limited = []
    for name, listed in cause_rows.lists_of(intake, found.deaths["cause"]).items():
        room = 0 if "crossings" in settings.skip else MOST_GROUPS / periods / max(1, len(listed))
        depth = max([1.5, *(most for most in strata if sum(n for each, n in strata.items() if each <= most) <= room)])
        chosen |= {cause.name: max(depth, chosen.get(cause.name, 0)) for cause in listed}
        if depth < max(strata):
            with_areas = f" ({int(depth - 0.5)} if one is the area)" * bool(areas and depth % 1 == 0)
            limited.append(f"{int(depth)} for {name}{with_areas}")
    if not limited:
        return {}
    message = f"Causes are divided by only so many dimensions at once: {', '.join(limited)}."
    intake.note("crossings_limited", message, "Ask for every crossing with --run crossings.")
    return chosen
