"""Seeded properties: a grand total is right or absent, and a flat table never gains a total."""

import tempfile
from pathlib import Path

import made_up
import pandas as pd
import pytest

from lifegap import config
from lifegap.read.pipeline import dataset
from lifegap.settings import File


def tree_of(rows):
    with tempfile.TemporaryDirectory() as folder:
        rows.to_csv(path := Path(folder, "rows.csv"), index=False)
        reading = dataset.read(config.datasets([File(path)], "test", {}, None)[0], Path(folder))
        reading.intake.con.close()
    (tree,) = reading.trees.values()
    return tree


def grand_total(case, tree):
    """The least and the most of the levels that the tree would add, or None."""
    counted = [tree.total] if tree.total != "All" else [lv for lv in tree.roots() if tree.nodes[lv].adds is not False]
    deaths = case.rows[case.rows.iloc[:, 0].isin(counted)].deaths
    known, hidden = pd.to_numeric(deaths, errors="coerce").sum(), (deaths == "Suppressed").sum()
    return (known + hidden - case.slack, known + 9 * hidden + case.slack) if counted else None


def verdict(case):
    found = grand_total(case, tree_of(case.rows))
    return "absent" if found is None else "right" if found[0] <= case.deaths <= found[1] else "wrong"


@pytest.mark.parametrize("first", [0, 30])
def test_a_grand_total_is_right_or_absent(first):
    verdicts = {seed: verdict(made_up.hierarchy(seed)) for seed in range(first, first + 30)}
    assert [seed for seed, said in verdicts.items() if said == "wrong"] == []
    assert list(verdicts.values()).count("right") >= 24


def test_a_flat_table_gains_no_total():
    trees = [tree_of(made_up.flat(seed).rows) for seed in range(50)]
    assert {(tree.total, node.parent, node.breakdown) for tree in trees for node in tree.nodes.values()} == {
        ("All", "All", 1)
    }
    assert sum(tree.is_undecided for tree in trees) <= 1
