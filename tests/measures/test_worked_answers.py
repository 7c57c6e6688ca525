"""Answers worked by hand, from a few counts or by calling a macro on a few rows. Quantiles are SciPy's."""

import jinja2
import numpy as np
import pandas as pd
import pytest

from support import BLACK, ROOT, WHITE

POOL = "measures"
# Two groups of ages 60 and over. The second has half the first's deaths, and is the reference.
TWO = pd.DataFrame(
    {"race": [BLACK, BLACK, WHITE, WHITE], "age": ["60-69", "70+"] * 2, "deaths": [200, 1000, 100, 500]}
).assign(population=10_000)
NO_NOTE = "say.no_deaths_at(null::integer)"


def datasets(folder):
    two = {
        "ages": "60+",
        "ypll_age": 70,
        "reference_rates": pd.DataFrame({"age": ["60-69", "70+"], "rate": [1000, 5000]}),
        "standard": pd.DataFrame({"age": ["0-59", "60-69", "70+"], "population": [12_000, 3000, 1000]}),
        "life_table": pd.DataFrame({"age": range(101), "life_expectancy": [20] * 70 + [10] * 31}),
    }
    bands = pd.DataFrame({"age": ["0-4", "5-69", "70-79", "80+"], "deaths": [20, 300, 300, 1000], "population": 10_000})
    heart = TWO.assign(cause="Heart", deaths=[90, 9, 50, 9])
    alone = {"age": "All ages", "population": 100_000}
    return {
        "two": {"files": TWO, **two},
        "heart": {
            "files": pd.concat([TWO.assign(cause="All"), heart]),
            **two,
        },
        "bands": {"files": bands, "standard": bands[["age"]].assign(population=[10, 60, 20, 10])},
        "crude": {
            "files": pd.DataFrame({"area": ["A", "B", "C"], "deaths": [10, "Suppressed", 0], **alone}),
            "flat": "area",
        },
        "band": pd.DataFrame({"age": ["60-69"], "deaths": 10, "population": 50_000}),
        "ranks": pd.DataFrame({"cause": ["All", "Hidden", "Known"], "deaths": [20, "Suppressed", 6], **alone}),
        "trend": {
            "files": pd.DataFrame(
                {"year": range(2016, 2020), "age_adjusted_rate": [100, 90, 85, 70], "standard_error": [5, 9, 4.25, 7]}
            ),
            "match_joinpoint": True,
        },
    }


def assert_figures(rows, **expected):
    """To the four decimals that the answers have."""
    for column, values in expected.items():
        np.testing.assert_allclose(np.array(rows[column], float), np.array(values, float), 0, 5.1e-5, err_msg=column)


def called(built, macro, rows):
    """What a macro makes of the rows of a query."""
    files = [path for folder in ("formulas", "measures") for path in (ROOT / "macros" / folder).glob("*.sql")]
    text = "".join(path.read_text("utf-8") for path in files) + f"{{{{ {macro}('given') }}}}"
    query = jinja2.Environment(extensions=["jinja2.ext.do"]).from_string(text).render()
    return built.query(f"with given as ({rows}) from ({query})")


def of_two(built, table, **equal):
    return built.rows(table, "two", **equal).query("race_ethnicity != 'All'")


def figure(middle, margin):
    ends = f"ci_lower := {middle} - {margin}, ci_upper := {middle} + {margin}"
    return f"struct_pack(estimate := {middle}::double, low := {middle}::double, high := {middle}::double, {ends})"


def test_an_age_specific_rate_has_exact_limits(built):
    """10 deaths in 50,000 people: twice Garwood's limits of 10."""
    assert_figures(built.row("age_specific_rates", "band"), rate=20, ci_lower=9.5908, ci_upper=36.7807, reliable=False)


def test_a_crude_rate_has_exact_limits(built):
    """A count of 1-9 is too wide for an estimate. It has the lower limit of 1, and the upper limit of 9."""
    assert_figures(
        built.rows("crude_rates", "crude").query("area != 'All'"),
        rate=[10, None, 0],
        rate_min=[10, 1, 0],
        rate_max=[10, 9, 0],
        ci_lower=[4.7954, 0.0253, 0],
        ci_upper=[18.3904, 17.0848, 3.6889],
    )


def test_an_adjusted_rate_by_each_method(built):
    """Weights of 0.75 * 100 and 0.25 * 200 on 4 and 12 deaths give y = 900 and v = 52,500.

    Fay and Feuer add a death of weight 75, and Tiwari one of 62.5. Dobson scales Byar's limits of 16. WONDER uses those
    of y² / v, which rounds to 15.
    """
    methods = ["fay-feuer", "tiwari", "dobson", "wonder"]
    rows = f"""
        select list(cells order by age_from) as rate_cells, unnest({methods}) as ci_method, {NO_NOTE} as problem,
            formula.no_remainder() as remainder, 0.95e0 as confidence, 1.959963984540054e0 as z, true as has_counts,
            'deaths20' as reliability, 16e0 as banded_min, 16e0 as banded_max, 1e0 as death_weight,
            false as is_cause_in_doubt
        from (
            select *, deaths_min as deaths_max, deaths_min as band_deaths, null::double as likely, 1e0 as death_weight,
                1e0 as dispersion, 1 as merged_bands
            from (values (0, 0.75e0, 100e0, 4e0), (65, 0.25e0, 200e0, 12e0))
                as bands (age_from, weight, per_100k, deaths_min)
        ) as cells
    """
    found = pd.DataFrame(list(called(built, "adjusted_rate_of", rows).adjusted)).set_index("ci_method").loc[methods]
    assert_figures(
        found,
        estimate=900,
        se=229.1288,
        ci_lower=[508.4226, 508.4226, 507.016, 503.7232],
        ci_upper=[1501.2383, 1481.5809, 1471.9305, 1484.4131],
    )


def test_an_smr_is_observed_over_expected(built):
    """At 0.01 and 0.05, each group would have 100 + 500 deaths."""
    assert_figures(of_two(built, "smr"), expected=600, smr=[2, 1], ci_lower=[1.8884, 0.9216], ci_upper=[2.1164, 1.0833])


def test_a_cause_has_no_smr_at_the_rates_of_all_causes(built):
    rows = built.rows("smr", "heart", cause="Heart")
    assert_figures(rows, expected=None, smr=None)
    assert set(rows.note_codes) == {"no_reference_rate some_ages"}


def test_the_weights_of_bands_and_their_potential_years(built):
    """The standard has 10, 60, 20 and 10 people, of whom 80 are under 75.

    Deaths at 0-4 lose 75 - 0.5 years, at 5-69 75 - 37.5, and in the band that straddles 75, 5² / (2 * 10).
    """
    query = "select young_share, unnest(weights, recursive := true) from lifegap_facts.fact_weights where dataset = ?"
    assert_figures(
        built.query(query, ["bands"]),
        weight=[0.1, 0.6, 0.2, 0.1],
        young_weight=[0.125, 0.75, 0.25, 0.125],
        young_share=0.8,
        ypll_years=[74.5, 37.5, 1.25, 0],
    )


def test_ypll_counts_only_the_young(built):
    """The first group's 200 young deaths lose 5 years each, which is 10,000 per 100,000 of its 10,000 young people."""
    assert_figures(
        of_two(built, "ypll"),
        ypll=[1000, 500],
        ypll_ci_lower=[866.2044, 406.82],
        ypll_ci_upper=[1148.6099, 608.134],
        adjusted_rate=[10_000, 5000],
        adjusted_rate_ci_lower=[8662.0441, 4068.1996],
        adjusted_rate_ci_upper=[11486.0991, 6081.3397],
    )


def test_yll_weighs_every_death(built):
    """The first group loses 20 * 200 + 10 * 1,000 years. The adjusted weights are 20 * 0.75 * 10 and 10 * 0.25 * 10."""
    assert_figures(
        of_two(built, "yll"),
        yll=[14_000, 7000],
        yll_ci_lower=[13180.7016, 6424.2816],
        yll_ci_upper=[14864.5852, 7621.3949],
        adjusted_rate=[55_000, 27_500],
        adjusted_rate_ci_lower=[50651.8488, 24451.6948],
        adjusted_rate_ci_upper=[59684.5194, 30888.811],
    )


def life_table(deaths):
    """SQL for that of one of the two groups."""
    cells = ", ".join(
        f"struct_pack(age_from := {first}, age_to := {end}, deaths := {count}e0, population := 1e4,"
        " population_variance := null::double, death_weight := 1e0)"
        for first, end, count in zip((60, 70), (70, "formula.open_age()"), deaths, strict=True)
    )
    return f"formula.life_tables([[formula.life_band(given, given.deaths, null::double) for given in [{cells}]]])[1]"


def test_a_life_table_of_two_bands(built):
    """For the first group, q = 10 * 0.02 / (1 + 5 * 0.02) = 2/11.

    The first band lives 10 - 5q years, and the open one (1 - q) / 0.1. The variances are Chiang's
    (5 + e)² q² (1 - q) / d, and Silcocks's L² / d.
    """
    assert_figures(
        built.query(f"select unnest({life_table([200, 1000])} || {life_table([100, 500])}, recursive := true)"),
        qx=[0.1818, 1, 0.0952, 1],
        person_years=[9.0909, 8.1818, 9.5238, 18.0952],
        ex=[17.2727, 10, 27.619, 20],
        variance=[0.0304, 0.0669, 0.0513, 0.6549],
    )


def test_a_life_expectancy_has_normal_limits(built):
    """The years lived are 190/11 and 580/21, and the bands' variances add up."""
    years, q, open_years = np.array([[190 / 11, 580 / 21], [2 / 11, 2 / 21], [90 / 11, 380 / 21]])
    se = np.sqrt((np.array([15, 25]) * q) ** 2 * (1 - q) / [200, 100] + open_years**2 / [1000, 500])
    assert_figures(
        of_two(built, "life_expectancy", age_from=60),
        years=[17.2727, 27.619],
        se=se,
        ci_lower=years - 1.959964 * se,
        ci_upper=years + 1.959964 * se,
    )


def test_limits_of_ratios_and_differences(built):
    """20 ± 3 against 10 ± 4. Apart, the margins make one of 5; with a correlation of 0.5, of √13.

    A ratio's limit is the x at which that of 20 - 10 x is zero.
    """
    names = ["ratio_lower", "ratio_upper", "difference_lower", "difference_upper"]
    found = built.query(
        f"""
        select {", ".join(f"formula.{name}(own, other, r) as {name}" for name in names)} from (
            select {figure(20, 3)} as own, {figure(10, 4)} as other, formula.correlation(unnest([0, 1.5]), 1.5 * 2) as r
        )
        """
    )
    assert_figures(
        found,
        ratio_lower=[1.3739, 1.4854],
        ratio_upper=[3.388, 3.1336],
        difference_lower=[5, 6.3944],
        difference_upper=[15, 13.6056],
    )


@pytest.mark.parametrize("measure", ["adjusted_rate", "ypll_rate"])
def test_a_disparity_has_those_limits(built, measure):
    """Its difference's margin joins those of the two rates, and at its ratio's limit that of a - x b is zero."""
    table, rate = ("ypll", "adjusted_rate") if measure == "ypll_rate" else ("adjusted_rates", "rate")
    limits = ["ci_lower", "ci_upper"] if rate == "rate" else [f"{rate}_ci_lower", f"{rate}_ci_upper"]
    (a, a_lower, a_upper), (b, b_lower, b_upper) = of_two(built, table)[[rate, *limits]].to_numpy()
    row = built.row("disparities", "two", race_ethnicity=BLACK, measure=measure)
    assert_figures(
        row,
        ratio=2,
        difference_ci_lower=a - b - np.hypot(a - a_lower, b_upper - b),
        difference_ci_upper=a - b + np.hypot(a_upper - a, b - b_lower),
    )
    assert a - row.ci_lower * b == pytest.approx(np.hypot(a - a_lower, row.ci_lower * (b_upper - b)))
    assert row.ci_upper * b - a == pytest.approx(np.hypot(a_upper - a, row.ci_upper * (b - b_lower)))


def test_gaps_in_three_currencies(built):
    """580/21 - 190/11 years. The group loses 14,000 years where 7,000 are expected, and has 1,200 deaths for 600.

    Each margin joins those of the two sides. Garwood's limits of 1,200 and 600 are 1,269.8656 and 552.9449.
    """
    se = of_two(built, "life_expectancy", age_from=60).se
    row = built.row("gaps", "two", race_ethnicity=BLACK)
    assert_figures(
        row,
        life_expectancy_gap=10.3463,
        life_expectancy_gap_ci_lower=580 / 21 - 190 / 11 - 1.959964 * np.hypot(*se),
        syll_gap=27_500,
        yll_rate=70_000,
        counterfactual_yll_rate=35_000,
        gap_years=7000,
        excess_deaths=600,
    )
    assert (row.syll_gap_ci_upper, row.gap_years_ci_lower, row.excess_deaths_ci_upper) == pytest.approx(
        (
            27_500 + np.hypot(59684.5194 - 55_000, 27_500 - 24451.6948),
            7000 - np.hypot(14_000 - 13180.7016, 7621.3949 - 7000),
            600 + np.hypot(1269.8656 - 1200, 600 - 552.9449),
        )
    )


def test_arriagas_parts_of_a_difference(built):
    """The open band gives 19/21 * (10 - 20).

    The first gives its own years, 100/11 - 200/21, and 10 more for each of the 9/11 - 19/21 who outlive it.
    """
    rows = built.rows("life_expectancy_decomposition", "two", race_ethnicity=BLACK, reference=WHITE)
    assert_figures(rows, age_from=[60, 70], years=[-1.2987, -9.0476])


def test_a_band_is_shared_by_differences_in_rates(built):
    """Of a difference of 0.01, a cause that differs by 0.004 has two fifths."""
    rows = built.rows("life_expectancy_decomposition", "heart", race_ethnicity=BLACK, reference=WHITE, age_from=60)
    assert list(rows.cause) == ["All", "Heart", "Remainder"]
    assert_figures(rows, years=-100 / 77 * np.array([1, 0.4, 0.6]))


def test_the_gain_without_a_cause(built):
    """Without half its deaths, the first group has the second's rates, and gains 580/21 - 190/11 years.

    A cause that has between none and half of them leaves a range that is too wide for an estimate.
    """
    rows = f"""
        select least_share, {life_table([200, 1000])} as overall_life_table, false as is_cause_in_doubt,
            struct_pack(estimate := 190 / 11, se := 1.5e0, note := {NO_NOTE}) as overall_life,
            [
                struct_pack(all_deaths := n, cause_min := least_share * n, cause_max := n / 2, is_spread := false)
                for n in [200e0, 1000e0]
            ] as cause_cells
        from (values (0.5e0), (0e0)) as shares (least_share)
    """
    gains = pd.DataFrame(list(called(built, "with_gain_without_cause", rows).sort_values("least_share").gain))
    assert_figures(gains, estimate=[None, 10.3463], low=[0, 10.3463], high=10.3463)


def test_outsurvival_counts_a_tie_as_a_half(built):
    """The first group outlives the second with the chance 9/11 * 2/21, and ties with 2/11 * 2/21 + 9/11 * 19/21."""
    row = built.row("life_expectancy_pairs", "two", race_ethnicity=BLACK, other_race_ethnicity=WHITE)
    assert_figures(row, difference=-10.3463, outsurvival=0.4567)


def test_the_indices_of_three_levels(built):
    """Rates of 200, 300 and 500 in a half and two quarters of the people have a mean of 300.

    The slope is statsmodels' weighted fit, and the errors are from numerical derivatives.
    """
    rows = """
        select 3 as level_count, 1 as badness, true as is_ordered, 1e0 as z, true as reliable,
            say.note('', null::varchar) as caveat, caveat as problem,
            list(struct_insert(levels, low := y, high := y) order by level) as members
        from (values ('a', 2e0, 200e0, 10e0), ('b', 1, 300, 10), ('c', 1, 500, 20)) as levels (level, people, y, se)
    """
    found = called(built, "inequality_indices", rows)
    found = found.set_index("statistic").loc[["sii", "rii", "bgv", "index_of_disparity", "theil", "paf"]]
    # With z at 1, the limits are an error away. Those of the RII are on its logarithm.
    se = (found.ci_upper - found.value).mask(found.index == "rii", np.log(found.ci_upper / found.value))
    found = found.assign(estimate=found.value, se=se)
    assert_figures(
        found,
        estimate=[444.4444, 6.7143, 15000, 33.3333, 0.0777, 0.3333],
        se=[32.356, 0.2342, 2236.068, 2.3733, 0.0108, 0.0255],
    )


def test_a_trend_by_weighted_least_squares(built):
    """The answer is statsmodels' fit of the logarithms, weighted by (rate / error)²."""
    row = built.row("trends", "trend", measure="adjusted_rate")
    slopes = np.log1p(row[["annual_percent_change", "ci_lower", "ci_upper"]].astype(float) / 100)
    assert row.period == "2016-2019"
    assert_figures(slopes, annual_percent_change=-0.0984, ci_lower=-0.1785, ci_upper=-0.0182)


def test_ranks_in_doubt(built):
    """A cause of 1-9 deaths could be behind one of 6, or ahead of it, so neither has a rank."""
    rows = built.rows("leading_causes", "ranks", measure="deaths")
    assert_figures(rows, rank=None, rank_min=1, rank_max=2, share=[None, 30], share_max=[45, 30])
    assert dict(zip(rows.cause, rows.note_codes, strict=True)) == {
        "Hidden": "rank_in_doubt hidden_range",
        "Known": "rank_in_doubt",
    }
