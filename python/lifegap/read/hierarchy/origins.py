"""Deaths of unstated Hispanic origin are Unknown in every table. Their races are kept apart, for the bounds alone."""

from collections.abc import Mapping

from lifegap.origins import NOT_STATED
from lifegap.read.findings import DEATHS_READ, PUBLISHED
from lifegap.read.hierarchy.tree import Node, Tree
from lifegap.read.intake import Intake
from lifegap.read.values.labels import UNKNOWN

_RACE = "race_ethnicity"


def fold(intake: Intake, trees: Mapping[str, Tree]) -> None:
    tree = trees.get(_RACE)
    if not tree or not (races := [level for level in tree.nodes if level.endswith(NOT_STATED)]):
        return
    keys = intake.cell_keys(_RACE)
    is_part = f"ends_with({_RACE}, '{NOT_STATED}')"
    counts = ("deaths_min", "deaths_max", "neonatal_deaths", "postneonatal_deaths")
    intake.con.execute(
        f"""
        update counts set {_RACE} = '{UNKNOWN}{NOT_STATED}' where {_RACE} = '{UNKNOWN}' and cause is not null;
        insert into counts by name
        select min(source) as source, {keys}, '{UNKNOWN}' as {_RACE}, sum(read) as deaths_read,
            {", ".join(f"if(count({name}) = count(*), sum({name}), null) as {name}" for name in counts)}
        from (
            select {keys}, {_RACE}, min(source) as source, sum({DEATHS_READ}) as read, max(deaths_min) as deaths_min,
                min(deaths_max) as deaths_max, {", ".join(f"max({name}) as {name}" for name in counts[2:])}
            from counts where {is_part} and cause is not null group by all
        )
        group by all;
        update counts set deaths_read = 0, {", ".join(f"{name} = null" for name in PUBLISHED)} where {is_part}
        """
    )
    tree.nodes.setdefault(UNKNOWN, tree.nodes[races[0]])
    for level in intake.levels(_RACE, is_part):
        tree.nodes[level] = Node(None, False, decided_by="origin", why="is a part of Unknown", is_leftover=True)
