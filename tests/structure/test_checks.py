"""Every build reconciles, and says what is impossible. Every table is synthetic."""

import numpy as np
import pandas as pd
import pytest

from lifegap.cli import main
from lifegap.publish.releasing import Request, released
from lifegap.terminal import summary
from support import counts

POOL = "structure"
ROWS = counts(year=[2018, 2019], sex=["Female", "Male"])
DEATHS = ROWS.deaths.sum()


def total(*over):
    keys = [name for name in ("year", "sex", "age") if name not in over]
    return ROWS.groupby(keys, as_index=False)[["deaths", "population"]].sum().assign(**dict.fromkeys(over, "Total"))


def changed(rows, position, column, value):
    rows = rows.reset_index(drop=True)
    rows.loc[position, column] = value
    return rows


def datasets(folder):
    rate = 1e5 * ROWS.deaths / ROWS.population
    one_year = ROWS[ROWS.year == 2019]
    listed = {
        "totals": pd.concat([ROWS, total("sex"), total("age"), total("year")]),
        "mistyped": pd.concat([ROWS, changed(total("sex"), 3, "deaths", 9000)]),
        "years_mistyped": pd.concat([ROWS, changed(total("year"), 3, "deaths", 9000)]),
        "rounded": pd.concat([ROWS, total("sex")]).assign(deaths=lambda rows: (rows.deaths / 5).round() * 5),
        "twice": [ROWS, one_year],
        "restricted": {"files": ROWS, "ages": "25-64"},
        "pooled": {"files": pd.concat([ROWS, one_year.assign(year=2025)]), "pool": 2},
        "rates": ROWS.assign(
            **{"Crude rate": rate.round(1), "% of total deaths": (100 * ROWS.deaths / DEATHS).round(2)}
        ),
        "per_1000": ROWS.assign(rate=(rate / 100).round(2)),
        "other_people": ROWS.assign(**{"Rate per 100,000": (rate / 1.4).round(1)}),
        "other_total": ROWS.assign(percent=(70 * ROWS.deaths / DEATHS).round(2)),
        "one_cause": ROWS.assign(deaths=ROWS.deaths // 9),
        "named": {"files": ROWS.assign(deaths=ROWS.deaths // 9), "cause": "Stroke"},
        "insisted": {"files": ROWS.assign(deaths=ROWS.deaths // 9), "cause": "All"},
        "thousands": ROWS.assign(population=ROWS.population // 1000),
        "five_years": ROWS.assign(deaths=ROWS.deaths * 5),
        "half_year": ROWS.assign(deaths=np.where(ROWS.year == 2019, ROWS.deaths // 2, ROWS.deaths)),
        "code": changed(ROWS, [2, 14, 25], "deaths", 999),
        "spike": changed(ROWS, 4, "deaths", 4321),
        "historical": ROWS.assign(deaths=(ROWS.population * np.tile([20, 4, 1, 1, 1, 1, 2, 4, 8, 17, 33], 4) // 100)),
        "hamlet": counts(people=30, year=[2018, 2019]),
    }
    return listed


def accounts(built, name):
    rows = built.rows("checks", name)
    return dict(rows[rows.check.isin(["deaths_in_cells", "deaths_left_out"])][["subject", "compared"]].to_numpy())


def failed(built, name):
    return " ".join(built.rows("checks", name, passed=False).message)


def test_the_deaths_read_are_always_accounted_for(built):
    rows = built.query("from checks where \"check\" = 'deaths_read'")
    assert len(rows) == len(built.datasets())
    assert list(rows.compared) == pytest.approx(list(rows.agreed))


def test_each_death_left_out_has_its_reason(built):
    late, is_kept = ROWS[ROWS.year == 2019].deaths.sum(), ROWS.age.isin(["25-34", "35-44", "45-54", "55-64"])
    reasons = ["in the cells", "totals and subtotals of other rows", "totals over ages", "totals over periods"]
    assert accounts(built, "totals") == dict.fromkeys(reasons, DEATHS)
    assert accounts(built, "twice") == {"in the cells": DEATHS, "rows that repeat another row": late}
    assert accounts(built, "pooled") == {"in the cells": DEATHS, "periods in no pooled window": late}
    assert accounts(built, "restricted") == {
        "in the cells": ROWS[is_kept].deaths.sum(),
        "ages that --ages leaves out": ROWS[~is_kept].deaths.sum(),
    }


def test_every_published_figure_is_compared(built):
    rows = pd.concat(built.rows("checks", name) for name in ("totals", "rates"))
    rows = rows[rows.check.str.startswith("published")]
    assert dict(zip(rows.subject, rows.agreed, strict=True)) == {
        **{f"{kind} over sex": 22 for kind in ("deaths", "population")},
        **{f"{kind} over age": 4 for kind in ("deaths", "population")},
        "deaths over period, file 1": 22,
        "crude rates": 44,
        "percentages": 44,
    }


@pytest.mark.parametrize("name", ["totals", "rounded", "twice", "rates", "per_1000", "named", "hamlet"])
def test_sound_tables_pass(built, name):
    assert failed(built, name) == ""


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("mistyped", "over sex is more than the sum of its parts, in 2018, from age 35"),
        ("years_mistyped", "line 49: the total over all periods is not their sum"),
        ("other_people", "of the 44 published crude rates differ"),
        ("other_total", "published percentages differ"),
        ("one_cause", "one cause only"),
        ("thousands", "the population is in thousands"),
        ("five_years", "several years of deaths"),
        ("half_year", "in 2019. Most likely the period is incomplete"),
        ("code", "999 in the deaths looks like a code"),
        ("spike", "ages 25-34 in 2018, Female is many times"),
        ("historical", "historical"),
    ],
)
def test_a_fault_is_named(built, name, words):
    assert words in failed(built, name)
    assert words in built.issues(name)["check_failed"]


def test_an_unnamed_cause_has_no_life_expectancy(built):
    assert built.rows("life_expectancy", "one_cause").years_min.isna().all()
    assert built.rows("crude_rates", "one_cause").note.str.contains("one cause only").all()
    assert set(built.rows("crude_rates", "named").cause) == {"Stroke"}
    assert built.rows("life_expectancy", "insisted", age_from=0).note_codes.eq("implausible").all()
    assert built.rows("life_expectancy", "historical", age_from=0).years.between(25, 45).all()


def test_the_summary_opens_with_what_failed_and_says_what_agreed(built, capsys):
    summary.show(built.path, ["mistyped", "totals"])
    lines = capsys.readouterr().out.strip().splitlines()
    assert lines[1].startswith("  Warning: A published total of deaths over sex")
    assert "It is 9,000, and they add up to" in lines[1]
    assert any(f"{4 * DEATHS:,} deaths read = {DEATHS:,} in the cells" in line and "74 of 74" in line for line in lines)


def test_published_checks_hold_no_count(built):
    with released(Request(built.path, datasets=["hamlet", "mistyped"])) as release:
        rows = release.con.sql("from checks").df()
    assert rows[(rows.dataset == "hamlet") & rows.check.str.startswith("deaths")].compared.isna().all()
    assert not rows.message.dropna().str.contains("9,000").any()


def test_a_warning_can_be_the_exit_status(tmp_path, capsys):
    changed(ROWS, 0, "deaths", 999_999).to_csv(bad := tmp_path / "bad.csv", index=False)
    assert main(["check", str(bad)]) == 0
    assert main(["check", str(bad), "--fail-on-warning", "--allow", "check_failed"]) == 0
    assert main(["build", str(bad), "--fail-on-warning", "--db", str(tmp_path / "a.duckdb")]) == 3
    assert "warnings: check_failed" in capsys.readouterr().err
    assert (tmp_path / "a.duckdb").exists()
