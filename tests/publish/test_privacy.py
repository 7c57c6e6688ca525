"""What a withheld count takes with it: rates, comparisons and digits."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog
from scipy.stats import chi2

from audit import bands
from lifegap.cli import main
from lifegap.disclosure.policy import Policy
from lifegap.publish.releasing import Request, released
from lifegap.warehouse.current import open_current
from support import WHITE

GROUP = ["area", "sex", "race_ethnicity", "cause"]


def published(own, dataset, rule):
    with released(Request(own.path, rule, datasets=[dataset]), is_recorded=False) as release:
        return {name: release.con.sql(f"from {name} order by all").df() for name in release.tables}


@pytest.fixture(scope="module")
def true(own):
    return published(own, "small", Policy(0))


@pytest.fixture(scope="module")
def shown(own):
    return published(own, "small", Policy())


@pytest.fixture(scope="module")
def exact(own):
    return published(own, "small", Policy(exact=True))


def withheld_rows(rows):
    return rows[rows.note_codes.str.contains("withheld|not_released", na=False)]


def all_counts(tables):
    rows = pd.concat([tables["cells"], tables["crude_rates"].assign(age_from=-1)])
    return rows.set_index([*GROUP, "age_from"]).deaths


def test_no_count_can_be_had_by_subtraction(true, exact):
    """From the finest cells, with one linear program for each small count."""
    values = all_counts(true)
    is_shown = all_counts(exact).reindex(values.index).notna().to_numpy()
    cells = values.index.to_frame(index=False)
    finest = cells[(cells[GROUP[:3]] != "All").all(axis=1) & (cells.age_from >= 0)]
    # The finest cells of the cause All stand for the deaths that are not from the one listed cause.
    sums = np.ones((len(cells), len(finest)))
    for name in cells:
        is_total = cells[name].isin(["All", -1]).to_numpy()[:, None]
        sums *= (cells[name].to_numpy()[:, None] == finest[name].to_numpy()) | is_total
    is_small = values.between(1, 9).to_numpy()
    assert not is_shown[is_small].any()
    released = np.flatnonzero(is_small & values.index.isin(all_counts(exact).index))
    assert len(released) > 5
    for cell in released:
        least, most = (
            sign * linprog(sign * sums[cell], A_eq=sums[is_shown], b_eq=values[is_shown]).fun for sign in (1, -1)
        )
        assert most - least > 1 - 1e-6


@pytest.mark.parametrize(("flags", "is_pinned"), [([], False), (["--exact"], True)])
def test_the_audit_of_ages_passes_the_rule_and_fails_unrounded_figures(own, tmp_path, flags, is_pinned):
    assert main(["export", str(tmp_path), "--db", str(own.path), "--dataset", "small", *flags]) == 0
    with open_current(own.path) as con:
        result = bands.audit(con, "small", tmp_path, sample=10 if flags else 100)
    assert result.tried >= 10
    assert (bool(result.pinned), result.undecided) == (is_pinned, 0), result


def test_broad_ages_are_the_sums_of_their_bands(true, shown):
    rows = shown["cells"].dropna(subset="deaths").merge(shown["age_specific_rates"], on=[*GROUP, "age_from"])
    assert (rows.age_to_x - rows.age_from > 10).any()
    assert not rows.deaths.between(1, 9).any()
    bands = true["cells"].groupby(GROUP)
    for row in rows.itertuples():
        own = bands.get_group(tuple(getattr(row, name) for name in GROUP))
        own = own[own.age_from.between(row.age_from, 200 if pd.isna(row.age_to_x) else row.age_to_x - 1)]
        deaths, people = own.deaths.sum(), own.population.sum()
        assert (row.deaths, row.population) == (deaths, people)
        assert (row.rate, row.ci_upper) == pytest.approx(
            (1e5 * deaths / people, 1e5 * chi2.ppf(0.975, 2 * deaths + 2) / 2 / people)
        )


@pytest.mark.parametrize(("table", "name"), [("adjusted_rates", "rate"), ("life_expectancy", "years")])
def test_a_figure_is_rounded_to_the_largest_round_step_within_its_error(true, shown, table, name):
    rows = shown[table].merge(true[table], on=[*GROUP, "age_from"], suffixes=("", "_true")).dropna(subset="se")
    rows = rows.merge(true["crude_rates"][[*GROUP, "deaths"]])
    is_rounded = rows.note_codes.fillna("").str.contains("rounded")
    assert is_rounded.any()
    # The bands are of ten years, so the step can be a whole standard error.
    steps = np.outer(10.0 ** np.arange(-3, 4), [1, 2, 5]).ravel()
    unit = pd.Series(steps[np.searchsorted(steps, rows.se_true) - 1], rows.index)
    if table == "adjusted_rates":
        # These have their deaths under 45 in six bands, and so ample room.
        is_large = (rows.deaths >= 1000) & (rows.race_ethnicity == WHITE) & (rows.sex == "All")
        rows, is_rounded, unit = (each[is_large | (rows.deaths < 1000)] for each in (rows, is_rounded, unit))
        assert (is_rounded & is_large).any()
        unit = unit.mask(is_large, 0.1)
    for column in (name, f"{name}_max", "ci_lower", "se"):
        real = rows[f"{column}_true"]
        # A life expectancy's limit is set from its rounded estimate.
        start = rows.years_true if (table, column) == ("life_expectancy", "ci_lower") else 0
        expected = ((start / unit).round() + ((real - start) / unit).round()) * unit
        assert list(rows[column]) == pytest.approx(list(real.mask(is_rounded, expected)))


def test_no_digit_is_left_unrounded_in_a_group_with_a_small_band(true, shown):
    groups = true["cells"][true["cells"].deaths.between(1, 9)][GROUP].drop_duplicates()
    for table in (
        "adjusted_rates",
        "ypll",
        "yll",
        "gaps",
        "life_expectancy",
        "life_tables",
        "life_expectancy_decomposition",
    ):
        figures = shown[table].merge(groups).select_dtypes(float).stack().dropna()
        assert (figures.round(3) == figures).all(), table


def test_counts_that_the_source_hid_cause_nothing(examples):
    ruled, whole = (published(examples, "synthetic_censored", rule) for rule in (Policy(), Policy(0)))
    for name in ("cells", "ypll", "burden_bounds"):
        pd.testing.assert_frame_equal(ruled[name], whole[name])


def test_totals_come_first(true, shown):
    deaths = true["crude_rates"].set_index(GROUP).deaths
    totals, rates = (shown[name].set_index(GROUP).reindex(deaths.index) for name in ("crude_rates", "adjusted_rates"))
    is_whole_area = deaths.index.get_level_values("area") == "All"
    is_one_way = (deaths.index.to_frame() != "All").sum(axis=1) <= 1
    assert totals.deaths[is_whole_area & is_one_way].notna().all()
    assert rates.rate[totals.deaths >= 20].notna().all()


def test_the_decision_is_the_same_on_every_run_and_for_any_selection(own, shown):
    with released(Request(own.path), is_recorded=False) as release:
        again = release.con.sql("from cells where dataset = 'small' order by all").df()
    pd.testing.assert_frame_equal(again, shown["cells"])


def test_counties_are_protected_within_their_states(own):
    cells = published(own, "nested", Policy(exact=True))["cells"].pivot(
        index="age_from", columns="area", values="deaths"
    )
    assert cells.isna().any(axis=None)
    for state in (
        ["Ohio", "Ash County, OH", "Elm County, OH"],
        ["Indiana", "Oak County, IN", "Fir County, IN"],
        ["All", "Ohio", "Indiana"],
    ):
        assert (cells[state].isna().sum(axis=1) != 1).all()


@pytest.mark.parametrize(
    "table",
    ["age_specific_rates", "crude_rates", "adjusted_rates", "smr", "ypll", "yll", "life_expectancy", "leading_causes"],
)
def test_no_count_can_be_had_by_multiplying_a_rate(exact, table):
    cells, groups = withheld_rows(exact["cells"])[[*GROUP, "age_from"]], withheld_rows(exact["crude_rates"])[GROUP]
    figures = exact[table].merge(cells if table == "age_specific_rates" else groups).select_dtypes("number")
    figures = figures.drop(columns=["age_from", "age_to", "age_limit", "population"], errors="ignore")
    assert len(figures) > 0
    assert figures.isna().all(axis=None)


def test_no_count_can_be_had_from_a_ratio_to_it(shown):
    groups = withheld_rows(shown["crude_rates"])[GROUP]
    ratios = shown["disparities"].query("dimension == 'race_ethnicity'")
    against = ratios.assign(race_ethnicity=ratios.reference).merge(groups)
    assert len(against) > 0
    assert against[["ratio", "ci_upper", "difference"]].isna().all(axis=None)


def test_strict_withholds_what_weighs_a_withheld_count(own, true, shown):
    groups = true["cells"][true["cells"].deaths.between(1, 9)][GROUP].drop_duplicates()
    assert shown["adjusted_rates"].merge(groups).rate.notna().any()
    strict = published(own, "small", Policy(strict=True))
    for table, name in (("adjusted_rates", "rate"), ("ypll", "ypll"), ("life_expectancy", "years")):
        assert strict[table].merge(groups)[name].isna().all()


def test_the_threshold_can_be_chosen(own):
    assert published(own, "nested", Policy(5, exact=True))["cells"].deaths.between(5, 9).any()
    assert not published(own, "small", Policy(20))["cells"].deaths.between(1, 19).any()


def test_what_cdc_published_loses_only_its_small_counts(real):
    with released(Request(real.path, datasets=["covid", "san_diego", "black_white"])) as release:
        query = (
            "select count(*), max(deaths) from warehouse.main.cells semi join (from cells where note is not null)"
            " using (dataset, area, sex, race_ethnicity, cause, age_from)"
        )
        count, largest = release.con.execute(query).fetchone()
    assert count > 0
    assert largest == 9
