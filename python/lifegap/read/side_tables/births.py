"""Tables of live births, for infant mortality. They are read as a population is, and then fitted to the dataset."""

import re
from collections.abc import Mapping
from dataclasses import replace

from lifegap import sql
from lifegap.errors import LifegapError, some_of
from lifegap.read import hierarchy
from lifegap.read.formats import tidy
from lifegap.read.hierarchy.tree import Tree
from lifegap.read.intake import Intake, merging
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers
from lifegap.read.tables.headers import Column
from lifegap.read.values.labels import ALL, LEFT_OUT, UNKNOWN, key
from lifegap.read.values.place_names import same_places
from lifegap.settings import Dataset, Settings

_BIRTHS = r"(number of |total |resident )?(live ?)?births( count)?|birth count"
_MOTHERS = (
    r"^(mother|maternal|infant|child|baby)(s| s)? | of (mother|infant|child)$|^birth (?=year)|(?<=year) of birth$"
)


class Births:
    def __init__(self, intake: Intake) -> None:
        self.own: Intake | None = None


def recognise(sheet: Sheet) -> tuple[Row, list[Column]] | None:
    given = sheet.source.file.columns
    named = [header for pair in given.items() if "births" in pair for header in pair if header != "births"]
    cells = [cell for _, row in sheet.head[:20] for cell in row]
    if not (named := named or [cell for cell in cells if re.fullmatch(_BIRTHS, key(cell))][-1:]):
        return None
    plain = headers.find_header(sheet, {h: r for h, r in given.items() if "births" not in (h, r)})
    if plain and any(column.role in ("deaths", "population") for column in plain[1]):
        return None
    mothers = {
        cell: headers.role_of(re.sub(_MOTHERS, "", key(cell))) for cell in cells if re.search(_MOTHERS, key(cell))
    }
    mapping = {cell: role for cell, role in mothers.items() if role} | dict(given) | dict.fromkeys(named, "population")
    found = headers.find_header(sheet, {h: r for h, r in mapping.items() if "births" not in (h, r) or h in named})
    return found if found and any(column.role == "population" for column in found[1]) else None


def read(intake: Intake, sheet: Sheet, found: tuple[Row, list[Column]]) -> None:
    births, settings = intake.kept(Births), intake.settings
    if not births.own:
        kept = ("decimal", "recode", "year_starts", "short_periods", "dimensions", "absent_is_zero")
        own = replace(Settings(), population_is="person-years", **{name: getattr(settings, name) for name in kept})
        births.own = intake.beside(Dataset(f"{intake.dataset.name}, births", (), own))
    columns = [replace(column, role=None) if column.role in ("rate", "value") else column for column in found[1]]
    merging.add(births.own, tidy.read(births.own.context(), sheet, (found[0], columns)), sheet.source)
    origin = intake.begin(sheet.source, sheet.name, "table of births")
    intake.values_kept |= births.own.values_kept
    origin.rows = births.own.origin.rows
    origin.details = [each.replace(" as population", " as births") for each in births.own.origin.details]
    intake.other_labels |= {(name, level) for name in births.own.dimensions for level in births.own.levels(name)}


def add(intake: Intake, trees: Mapping[str, Tree]) -> None:
    """Add the births to the dataset's rows, with its labels."""
    if not (own := intake.kept(Births).own):
        return
    own_trees = hierarchy.find(own, is_main=False)
    conditions, selected = ["population is not null"], {"period": "period"}
    for name, tree in own_trees.items():
        column = sql.identifier(name)
        if tree.is_deaths_only:
            raise LifegapError(
                f"{some_of(origin.name for origin in own.origins)}: every level of {name} has the same births. Are they"
                " parts, or the whole repeated? Give one row for their total in place of them."
            )
        if name in trees:
            changes = _fitted(intake, own, name, tree, trees[name])
            cases = "".join(f" when {sql.literal(old)} then {sql.literal(new)}" for old, new in changes.items())
            selected[name] = f"case {column}{cases} end"
        else:
            conditions.append(f"{column} in ({', '.join(map(sql.literal, _everyone(own, name, tree)))})")
            message = f"The births were summed over {name}, which the deaths lack."
            intake.note("births_summed", message, "If the deaths have it under another name, use --column.")
    whole = "age_from = 0 and age_to is null"
    conditions.append(whole if sql.scalar(own.con, f"select bool_or({whole}) from counts") else "true")
    keys = sql.identifiers([*(name for name in own.dimensions if name != "cause"), "age_from", "age_to"])
    rows = own.con.execute(
        f"""
        select {", ".join(selected.values())}, sum(births)
        from (select {keys}, max(population) as births from counts where {" and ".join(conditions)} group by all)
        group by all
        """
    ).fetchall()
    types = dict.fromkeys(selected, "varchar") | {"births": "double"}
    sql.create_table(intake.con, "births", types, [row for row in rows if None not in row])
    source = next(number for number, origin in enumerate(intake.origins) if origin.format == "table of births")
    intake.add(f"select *, {source} as source, 0 as age_from, 1 as age_to from births")
    for issue in own.issues:
        if issue.code in ("structure_undecided", "total_suspected", "ignored_columns", "blank_labels"):
            intake.warn(issue.code, f"In the births: {issue.message}", issue.remedy, issue.severity)


def _everyone(own: Intake, name: str, tree: Tree) -> list[str]:
    """The levels that count each birth once, in a dimension that the deaths lack."""
    if tree.total in own.levels(name):
        return [tree.total]
    if tree.is_undecided or any(tree.nodes[level].adds is False for level in tree.roots()):
        files = some_of(origin.name for origin in own.origins)
        raise LifegapError(
            f"{files}: the levels of {name} may overlap, so their births cannot be summed. Add their total."
        )
    parents = set(own.levels(name))
    return [
        level
        for level, node in tree.nodes.items()
        if node.breakdown == 1 and node.parent and node.parent not in parents
    ]


def _fitted(intake: Intake, own: Intake, name: str, tree: Tree, main: Tree) -> dict[str, str]:
    """Each label of the births as the dataset has it."""
    found = {ALL: ALL, tree.total: ALL, main.total: ALL}
    recoded = intake.recoded.get(name, {})
    known = {*main.nodes, *recoded}
    found |= {level: intake.label(name, level) for level in tree.nodes if intake.label(name, level) in known}
    if name == "area":
        codes = {code: area for area, code in main.codes.items()}
        found = {a: codes[code] for a, code in own.geography.fips.items() if code in codes} | found
        found |= same_places(set(tree.nodes) - set(found), known - set(found.values()))
    found = {level: new if new in main.nodes else recoded.get(new, new) for level, new in found.items()}
    found |= {level: UNKNOWN for level, node in tree.nodes.items() if level not in found and node.is_leftover}
    if UNKNOWN in found.values() and UNKNOWN not in main.nodes:
        main.place([UNKNOWN], ALL, None, "label", "births of no known level count in the total")
        main.nodes[UNKNOWN].is_leftover = True
    parents = tree.parents()
    if lost := [level for level in tree.nodes if level not in found and level not in parents]:
        message = (
            f"The births have {name} {some_of(lost)}, which the deaths and the population lack. They are left out."
        )
        if lacking := [level for level in main.roots() if level not in {*found.values(), UNKNOWN}]:
            message += f" There are none for {some_of(lacking)}, so their total may have no infant mortality."
        remedy = "If the deaths have them under another label, join the two with recode."
        if name != "area":
            remedy += " Recoded to Unknown, they count in the total only."
        intake.warn("births_unmatched", message, remedy)
    return {level: new for level, new in found.items() if new != LEFT_OUT}
