"""What is published follows the tables `levels` and `periods` and the notes' codes, and no label or text."""

import re

import pytest

from lifegap import sql
from lifegap.disclosure.policy import Policy
from lifegap.errors import LifegapError
from lifegap.publish.releasing import Request, released
from lifegap.terminal import summary
from lifegap.warehouse import tables
from support import ROOT, restructured

SOURCE = ROOT / "python" / "lifegap"
TIERS = {"All": ["P", "Q"], "P": ["P1", "P2"], "Q": ["Q1", "Q2"]}
TIERS |= {parent: [f"{parent}a", f"{parent}b"] for parent in ("P1", "P2", "Q1", "Q2")}


def under(area):
    return [area] if area not in TIERS else [leaf for child in TIERS[area] for leaf in under(child)]


def test_every_parent_of_a_deep_tree_is_protected_with_its_children(old):
    """One small district has small counts, and so have the areas above it, up to the second tier."""
    leaves = dict(zip(under("All"), [2, 1, 2, 2, 40, 50, 60, 70], strict=True))
    parents = {child: parent for parent, children in TIERS.items() for child in children}
    with restructured(old) as con:
        rows = [(area, parents.get(area), sum(map(leaves.get, under(area)))) for area in ("All", *parents)]
        sql.create_table(con, "tree", {"name": "varchar", "above": "varchar", "n": "double"}, rows)
        for table, count in (("cells", "n"), ("crude_rates", "5 * n")):
            con.execute(
                f"insert into {table} select rows.* replace ('tree' as dataset, name as area, {count} as deaths,"
                f" {count} as deaths_min, {count} as deaths_max)"
                f" from {table} as rows, tree where dataset = 'counties' and area = 'All' and sex = 'All'"
            )
        for table in ("datasets", "periods"):
            con.execute(
                f"insert into {table} select * replace ('tree' as dataset) from {table} where dataset = 'counties'"
            )
        con.execute(
            "insert into levels by name select 'tree' as dataset, 'area' as dimension, name as level, above as parent,"
            " above is null as is_total from tree"
        )
    with released(Request(old.path, Policy(exact=True), datasets=["tree"])) as release:
        cells = release.con.sql("from cells").df().pivot(index="age_from", columns="area", values="deaths")
    assert cells[["P", *under("P")]].isna().all(axis=None)
    for parent, children in TIERS.items():
        assert (cells[[parent, *children]].isna().sum(axis=1) != 1).all(), parent
    assert cells[under("Q")].notna().any(axis=None)


def test_a_level_that_the_structure_lacks_stops_publication(old):
    with restructured(old) as con:
        con.execute("delete from levels where level = 'Ash County, OH'")
    with pytest.raises(LifegapError, match="Ash County, OH, which the table levels lacks"), released(Request(old.path)):
        pass


def test_a_named_total_is_not_given_away_by_the_tree(old):
    """A node's change and its own years would give its parent's."""
    with restructured(old) as con:
        for table in tables.locate(con).values():
            if "race_ethnicity" in sql.column_types(con, table):
                con.execute(
                    f"update {table} set race_ethnicity = 'Both' where race_ethnicity = 'All' and dataset = 'causes'"
                )
        con.execute(
            "update levels set level = if(is_total, 'Both', level), parent = if(is_total, null, 'Both')"
            " where dataset = 'causes' and dimension = 'race_ethnicity';"
            " update cells set deaths = 50, deaths_min = 50, deaths_max = 50 where dataset = 'causes';"
            " update cells set deaths_min = 2, deaths_max = 2 where race_ethnicity = 'Both' and age_from = 0;"
            " update cells set deaths_max = 60 where race_ethnicity != 'Both';"
            " delete from cells where dataset = 'causes' and race_ethnicity != 'Both'"
        )
    with released(Request(old.path, Policy(strict=True), datasets=["causes"])) as release:
        nodes = release.con.sql("from life_expectancy_tree").df().set_index("race_ethnicity")
    assert list(nodes.index) == ["Both"]
    assert nodes[["years", "change"]].isna().all(axis=None)


def test_a_withheld_row_has_its_reason_alone(old):
    with released(Request(old.path)) as release:
        noted = [name for name in release.tables if "note" in sql.column_types(release.con, name)]
        rows = " union ".join(f"select note, note_codes from {name}" for name in noted)
        pairs = release.con.execute(rows).fetchall()
    assert "cells" in noted
    assert {codes for note, codes in pairs if note == "Withheld: a count of 1-9."} == {"withheld small_count"}
    assert {codes for note, codes in pairs if note is None} == {None}


def test_the_summary_follows_the_structure(old, capsys):
    with restructured(old) as con:
        con.execute(
            "update periods set is_partial = true where period = '2019';"
            " update periods set starts_on = '2030-01-01', ends_on = '2030-12-31' where period = '2016';"
            " update levels set is_leftover = true where level = 'Female'"
        )
    summary.show(old.path, ["years"])
    said = capsys.readouterr().out
    assert "Periods: 2017 to 2016." in said
    assert "2016, all ages." in said
    assert said.index("  Male") < said.index("  Female")


@pytest.mark.parametrize(
    "pattern",
    [
        r"\bnote\b[\"'\])]* +(not +)?(i?like|similar to|glob|~|[!=]==? *[\"'`]|in \()",
        r"(regexp_\w+|contains|starts_with|ends_with|\.test|\.exec|re\.\w+)\([^()]*\bnote\b(?!\.codes)",
        r"\bnote\b[\"'\]?]*\.(includes|match|search|indexOf|startsWith|endsWith|startswith|endswith|str\b)",
        r"[\"'] in [\w.\[\"]*\bnote\b",
    ],
)
def test_nothing_matches_the_text_of_a_note(pattern):
    paths = [path for folder in (SOURCE, ROOT / "models", ROOT / "macros") for path in folder.rglob("*")]
    sources = [path for path in paths if path.suffix in (".py", ".js", ".sql") and "migrations" not in path.parts]
    assert [(path.name, found[0]) for path in sources if (found := re.search(pattern, path.read_text("utf-8")))] == []


def test_no_consumer_knows_a_level_by_its_label():
    paths = [*(SOURCE / "publish").rglob("*.[pj][ys]"), SOURCE / "terminal/summary.py", SOURCE / "warehouse/axes.py"]
    assert [path.name for path in paths if re.search("Unknown|United States", path.read_text("utf-8"))] == []
