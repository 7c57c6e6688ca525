"""What the settings say outright: `totals`, `hierarchy`, `flat` and `only`."""

from collections.abc import Iterable, Mapping

from lifegap import sql
from lifegap.errors import LifegapError, choices
from lifegap.read.hierarchy.tree import Node, Tree
from lifegap.read.intake import Intake
from lifegap.read.values.labels import ALL


def level_named(intake: Intake, setting: str, name: str, text: str, levels: Iterable[str]) -> str:
    known, level = list(levels), intake.label(name, text)
    for candidate in (level, f"Non-Hispanic {level}"):
        if candidate in (*known, ALL):
            return candidate
    raise LifegapError(
        f"{intake.dataset.name}: {setting} names {text}, which is not a level of {name}. {choices(text, known)}"
    )


def _check(intake: Intake, setting: str, texts: Iterable[str], allowed: list[str]) -> None:
    for text in texts:
        if intake.dimension_named(text) not in allowed:
            raise LifegapError(f"{intake.dataset.name}: {setting} names the dimension {text}. {choices(text, allowed)}")


def check_dimensions(intake: Intake, allowed: list[str]) -> None:
    _check(intake, "hierarchy", intake.settings.hierarchy, allowed)
    _check(intake, "totals", intake.settings.totals, [*allowed, "cause"])
    _check(intake, "flat", intake.settings.flat, [*allowed, "cause"])


def refuse_idle_settings(intake: Intake) -> None:
    """A setting about levels that the files lack would have no effect."""
    settings, name = intake.settings, intake.dataset.name
    _check(intake, "deaths_only", settings.deaths_only, [d for d in intake.dimensions if d not in ("period", "cause")])
    named: dict[str, Iterable[str]] = {
        "hierarchy": settings.hierarchy,
        "flat": settings.flat,
        "deaths_only": settings.deaths_only,
        "causes_complete": ["cause"] if settings.causes_complete else [],
        "causes_final": ["cause"] if settings.causes_final else [],
    }
    for setting, texts in named.items():
        for dimension in (intake.dimension_named(text) for text in texts if intake.dataset.sets(setting)):
            if intake.levels(dimension) in ([], [ALL]) and not intake.is_named_in(settings.only, dimension):
                raise LifegapError(f"{name}: {setting} has no effect, since the files are not divided by {dimension}.")
    for text, level in settings.totals.items():
        if (dimension := intake.dimension_named(text)) != "cause" and intake.dataset.sets("totals"):
            levels = intake.levels(dimension)
            if level_named(intake, "totals", dimension, level, levels) not in levels or len(levels) < 2:
                raise LifegapError(
                    f"{name}: totals has no effect, since {dimension} has no {level} beside other levels."
                )


def keep_only(intake: Intake) -> None:
    """Keep one level's rows, as the dimension's whole."""
    _check(intake, "only", intake.settings.only, [d for d in intake.dimensions if d not in ("period", "cause")])
    for text, wanted in intake.settings.only.items():
        name = intake.dimension_named(text)
        level, column = level_named(intake, "only", name, wanted, intake.levels(name)), sql.identifier(name)
        if level not in intake.levels(name) or intake.levels(name) == [ALL]:
            raise LifegapError(f"{intake.dataset.name}: only has no effect, since {name} has no level {wanted}.")
        intake.delete("rows that --only leaves out", f"{column} not in (?, 'All')", [level])
        if name not in sql.DIMENSIONS:
            intake.con.execute(f"update counts set {column} = 'All'")
        intake.note("rows_left_out", f"Only the rows whose {name} is {level} were kept.", "")


def apply(intake: Intake, tree: Tree) -> bool:
    """Returns whether the settings give the whole tree. A hierarchy may leave other totals to be found."""
    settings, name = intake.settings, tree.dimension
    if text := intake.value_in(settings.totals, name):
        tree.make_total(level_named(intake, "totals", name, text, tree.nodes), "setting", "--total names it")
    if hierarchy := intake.value_in(settings.hierarchy, name):
        return _state_hierarchy(intake, tree, hierarchy) or intake.is_named_in(settings.flat, name)
    if intake.is_named_in(settings.flat, name):
        tree.place(tree.roots(), ALL, True, "setting", "--flat says that they are separate groups")
        return True
    return False


def _state_hierarchy(intake: Intake, tree: Tree, hierarchy: Mapping[str, tuple[str, ...]]) -> bool:
    """Returns whether it says which levels are everyone."""
    name, where = tree.dimension, f"{intake.dataset.name}: hierarchy"
    children_of = {intake.label(name, parent): children for parent, children in hierarchy.items()}
    children_of = {ALL if parent == tree.total else parent: children for parent, children in children_of.items()}
    tree.nodes |= {parent: Node() for parent in children_of if parent not in (*tree.nodes, ALL)}
    parents: dict[str, str] = {}
    for parent, children in children_of.items():
        for child in (level_named(intake, "hierarchy", name, text, tree.nodes) for text in children):
            if child == ALL:
                raise LifegapError(f"{where} puts the total of {name} under {parent}.")
            if parents.setdefault(child, parent) != parent:
                raise LifegapError(f"{where} puts {child} under both {parents[child]} and {parent}. Choose one.")
            tree.place([child], parent, True, "setting", "--hierarchy says so")
    for level in parents:
        above = [level]
        while above[-1] in parents:
            if parents[above[-1]] in above:
                raise LifegapError(f"{where} puts {parents[above[-1]]} inside itself.")
            above.append(parents[above[-1]])
    rest = [level for level in tree.roots() if level not in parents]
    if ALL in children_of:
        tree.set_apart(rest, ALL, "setting", "--hierarchy leaves them out of the total's parts")
    elif len(rest) == 1 and tree.total == ALL:
        tree.make_total(rest[0], "setting", "--hierarchy puts every other level under it")
    else:
        tree.place(rest, ALL, True, "setting", "--hierarchy puts them under nothing else")
        return False
    return True
