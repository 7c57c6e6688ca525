"""Pairs of dimensions whose levels do not all cross: counties that nest in zones, and levels that an area lacks."""

from lifegap import sql
from lifegap.errors import some_of
from lifegap.read.hierarchy.tree import Tree
from lifegap.read.intake import Intake
from lifegap.read.values.labels import ALL


def find(intake: Intake, trees: dict[str, Tree]) -> None:
    names = [name for name, tree in trees.items() if not tree.is_deaths_only]
    for number, one in enumerate(names):
        for other in names[number + 1 :]:
            # Only a column that the user asks for is kept when it tells no rows apart.
            is_asked = any(intake.is_named_in(intake.settings.dimensions, name) for name in (one, other))
            if is_asked or one == "area":
                _judge(intake, trees[one], trees[other], is_asked)
    _ask_of_a_wider_population(intake, trees)


def _judge(intake: Intake, one: Tree, other: Tree, is_asked: bool) -> None:
    columns = sql.identifiers([one.dimension, other.dimension])
    firsts, seconds = set(one.finest()), set(other.finest())
    rows = intake.con.execute(f"select {columns}, bool_or(population is not null) from counts group by all").fetchall()
    pairs = {(a, b) for a, b, _ in rows if a in firsts and b in seconds}
    crossed = {a for a, _ in pairs}, {b for _, b in pairs}
    if not pairs or crossed != (firsts, seconds) or len(pairs) == len(firsts) * len(seconds):
        return
    if is_asked and len(pairs) == max(len(firsts), len(seconds)):
        if any(tree.total != ALL or tree.is_undecided for tree in (one, other)):
            return
        fine, coarse = (one, other) if len(firsts) >= len(seconds) else (other, one)
        message = f"Each level of {fine.dimension} lies in one of {coarse.dimension}, so only those pairs are summed."
        intake.note("nested_dimensions", message, "")
    elif all(origin.format == "table" or origin.is_records for origin in intake.origins):
        lacking = (f"{a} has no {b}" for a in sorted(firsts) for b in sorted(seconds) if (a, b) not in pairs)
        message = f"Some areas have no rows for some levels of {other.dimension}: {some_of(lacking, 3)}."
        with_people = {a for a, b, has_people in rows if has_people and b in seconds}
        if not with_people and intake.deaths_are_records():
            # In a list, a group with no row had no deaths.
            return
        if not intake.settings.absent_is_zero:
            remedy = "If nobody is in those groups, use --absent-is-zero. Else add their rows."
            intake.warn("levels_lacking", f"{message} The totals that need them are NULL unless published.", remedy)
            return
        if with_people and not firsts <= with_people:
            return
        intake.note("levels_lacking", f"{message} Nobody is taken to be in those groups.", "")
    else:
        return
    one.partners.append(other.dimension)
    other.partners.append(one.dimension)


def _ask_of_a_wider_population(intake: Intake, trees: dict[str, Tree]) -> None:
    """The deaths of a few races, summed, would pass for everyone's."""
    tree = trees.get("race_ethnicity")
    if not tree or tree.total != ALL or not 2 <= len(tree.roots()) < 4:
        return
    # Records hold everyone who died.
    if any(origin.is_records for origin in intake.origins) or intake.is_named_in(intake.settings.flat, tree.dimension):
        return
    dying, living = (intake.levels("race_ethnicity", f"{name} is not null") for name in ("cause", "population"))
    is_whole = any(level.lower().startswith(("other", "all other")) or f"Non-{level}" in dying for level in dying)
    if living == [ALL] and ALL not in dying and not is_whole:
        message = (
            f"The deaths are of {some_of(tree.roots())} only, and the population is everyone's."
            " Is anyone of another group? Until that is known, they are not summed into All."
        )
        remedy = (
            "If so, add the deaths of all races, or a population by race. If these groups are everyone, use"
            f" --flat {tree.dimension}."
        )
        tree.leave_undecided("Are they everyone?")
        intake.warn("wider_population", message, remedy)
