"""The figures, the notebook and the manual."""

import json
import re

import pytest
from made_up_frames import counties
from matplotlib.figure import Figure

import lifegap
from lifegap import project

DOCS = project.directory() / "docs"


def test_the_notebook_takes_each_paper_to_a_figure(monkeypatch):
    figures, names, draw = [], {}, lifegap.draw
    monkeypatch.setitem(vars(lifegap), "draw", lambda *given: figures.append(draw(*given)))
    for cell in json.loads((DOCS / "papers.ipynb").read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            assert not cell["outputs"]
            exec("".join(cell["source"]), names)
    assert len(figures) == 12
    assert not any("no figure" in label.get_text() for each in figures for label in each.axes[0].get_yticklabels())
    # As the papers print them.
    assert sorted(names["adjusted"]["rate"].round(1)) == [798.1, 1026.7]
    assert sorted(names["ratios"]["smr"].round(2)) == [1.08, 1.12, 1.33]


def test_the_manuals_code_runs():
    names = {}
    for code in re.findall(r"```python\n(.*?)```", (DOCS / "frames.md").read_text(encoding="utf-8"), re.DOTALL):
        exec(code, names)
    assert isinstance(names["figure"], Figure)


def test_a_figure_shows_the_results_own_numbers():
    result = lifegap.yll(counties(), by="county")
    lines = [list(line.get_xdata()) for line in lifegap.draw(result[1:], "rate").axes[0].lines]
    assert lines == [list(result.loc[1, ["ci_lower", "ci_upper"]]), [result["rate"][1]]]


def test_a_decomposition_is_signed_bars():
    parts = lifegap.decompose(counties(), "county", "Ash")
    assert [bar.get_height() for bar in lifegap.draw(parts).axes[0].patches] == pytest.approx(list(parts["years"]))


def test_an_answer_is_drawn(examples):
    answer = examples.ask("crude_rate", by="race_ethnicity", dataset="synthetic_years")
    assert "rude" in lifegap.draw(answer).get_suptitle()
