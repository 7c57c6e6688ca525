"""What holds for tables, lists of deaths and WONDER exports alike, on seeded, synthetic deaths."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import by_hand
import lifegap
from lifegap.disclosure.policy import Policy
from lifegap.publish.releasing import Request, released
from support import AGES, BLACK, STARTS, WHITE, counts, written

POOL = "measures"
SOURCES = ("table", "list", "list_and_table", "wonder")
WIDE = dict(zip(AGES, ["0-24"] * 4 + ["25-54"] * 3 + ["55-74"] * 2 + ["75+"] * 2, strict=True))
EVERYONE = counts(11, 9000, year=[2018, 2019, 2020], sex=["Female", "Male"])
AREAS = counts(12, 20_000, area=["Alder", "Beech", "Cedar", "Damson", "Elder"], sex=["Female", "Male"])
RACES = counts(17, 20_000, sex=["Female", "Male"], race=[BLACK, WHITE])
NO_PEOPLE = counts(18, 20_000, sex=["Female", "Male"], race=["Hispanic"]).assign(population=np.nan)
YEARS = counts(13, 90_000, year=range(2011, 2017))
OHIO = counts(14, 9000, year=[2018, 2019, 2020], area=["Adams County, OH", "Allen County, OH"])
# Rates that lie far closer to a line than their errors would have them.
SMOOTH = pd.DataFrame({"year": range(2010, 2018), "age_adjusted_rate": 500 + 2.0 * np.arange(8), "standard_error": 20})
SMOOTH.loc[3, "age_adjusted_rate"] += 0.5


def widened(rows):
    labels = [name for name in rows if name not in ("deaths", "population")]
    return rows.assign(age=rows.age.map(WIDE)).groupby(labels, as_index=False, sort=False).sum()


def part_of(rows, share, seed):
    deaths = np.random.default_rng(seed).binomial(rows.deaths, 1.2 * share)
    return rows.assign(deaths=deaths, population=(rows.population * share).round().astype(int))


SUBGROUP = part_of(EVERYONE, 0.3, 1)
WITH_CAUSES = pd.concat([AREAS.assign(cause="All"), AREAS.assign(cause="Heart", deaths=part_of(AREAS, 0.05, 2).deaths)])


def death_list(rows):
    deaths = rows.loc[rows.index.repeat(rows.deaths)].reset_index(drop=True)
    start = deaths.age.map(dict(zip(AGES, STARTS, strict=True)))
    width = start.map(dict(zip(STARTS, np.diff([*STARTS, 100]), strict=True)))
    day = pd.to_timedelta(np.random.default_rng(3).integers(365, size=len(deaths)), "D")
    return deaths.assign(
        date_of_death=pd.to_datetime(deaths.year.astype(str)) + day,
        age=start + np.random.default_rng(4).integers(width),
    ).drop(columns=["year", "deaths", "population"])


def wonder_export(folder, name, rows, *filters):
    lines = ['"Notes"\t"Year"\t"Sex"\t"Ten-Year Age Groups"\tDeaths\tPopulation']
    for row in rows.itertuples():
        age = "< 1 year" if row.age == "<1" else f"{row.age} years"
        lines.append(f'\t"{row.year}"\t"{row.sex}"\t"{age}"\t{row.deaths}\t{row.population}')
    footer = ["---", "Dataset: Underlying Cause of Death, 1999-2020", "Query Parameters:", *filters]
    footer += ["Group By: Year; Sex; Ten-Year Age Groups", "Show Totals: False", "Show Zero Values: True"]
    footer += ["Show Suppressed: True", "---"]
    return written(folder, "\n".join([*lines, *(f'"{line}"' for line in footer)]), name)


def with_hidden_young(unknown_ages, *, has_exact_total):
    """Three hidden bands hold 2 deaths each, and the total also holds deaths of unknown age that have no row."""
    rows = counts(15, 9000, area=["Shy", "Bold"] if has_exact_total else ["Shy"])
    rows["deaths"] = np.where((rows.area == "Shy") & (rows.index < 3), 2, rows.deaths + 10)
    totals = rows.groupby("area", as_index=False)[["deaths", "population"]].sum().assign(age="All ages")
    totals.loc[totals.area == "Shy", "deaths"] += unknown_ages
    shown = rows.assign(deaths=rows.deaths.astype(object).where(rows.deaths > 9, "Suppressed"))
    return pd.concat([shown, totals]), rows[rows.area == "Shy"].deaths @ by_hand.YEARS_TO_75


def datasets(folder):
    people, subgroup = EVERYONE.drop(columns="deaths"), widened(SUBGROUP).assign(race=BLACK)
    filters = "Hispanic Origin: Not Hispanic or Latino", "Race: Black or African American"
    listed = [death_list(EVERYONE), people]
    files = {
        "table": ([EVERYONE], [subgroup]),
        "list": (listed, [death_list(SUBGROUP).assign(race=BLACK), subgroup.drop(columns="deaths")]),
        "list_and_table": (listed, [subgroup]),
        "wonder": (
            [wonder_export(folder, "all.txt", EVERYONE)],
            [wonder_export(folder, "part.txt", widened(SUBGROUP), *filters)],
        ),
    }
    listed = {name: own for name, (own, _) in files.items()}
    listed |= {
        f"{name}_and_subgroup": {"files": own + added, "absent_is_zero": name == "list_and_table"}
        for name, (own, added) in files.items()
    }
    others = EVERYONE.assign(
        deaths=EVERYONE.deaths - SUBGROUP.deaths, population=people.population - SUBGROUP.population
    )
    is_cedar, is_early = WITH_CAUSES.area == "Cedar", YEARS.year < 2014
    ohio = OHIO.groupby(["year", "age"], as_index=False)[["deaths", "population"]].sum().assign(area="Ohio")
    listed |= {
        "all_wide": [widened(EVERYONE), subgroup],
        "two_parts": {
            "files": [EVERYONE, others.assign(tenure="Owner"), widened(SUBGROUP).assign(tenure="Renter")],
            "dimensions": "tenure",
        },
        "half_a_year": counts(16, period=[f"2020-0{month}" for month in range(1, 7)]),
        "one_area_wide": pd.concat([WITH_CAUSES[~is_cedar], widened(WITH_CAUSES[is_cedar])]),
        "all_areas_wide": widened(WITH_CAUSES),
        "one_race_wide": pd.concat([RACES[RACES.race == WHITE], widened(RACES[RACES.race == BLACK]), NO_PEOPLE]),
        "all_races_wide": pd.concat([widened(RACES), widened(NO_PEOPLE).assign(population=np.nan)]),
        "early_years_wide": pd.concat([widened(YEARS[is_early]), YEARS[~is_early]]),
        "all_years_wide": widened(YEARS),
        "unknown_ages": with_hidden_young(12, has_exact_total=False)[0],
        "exact_totals": with_hidden_young(0, has_exact_total=True)[0],
        "smooth": SMOOTH,
        "smooth_as_nci": {"files": SMOOTH, "match_joinpoint": True},
        "nested": {"files": [OHIO, ohio], "pool": [1, 3], "age_groups": ["0-44", "45+", "0-64", "65+"]},
        "corrected": {
            "files": SUBGROUP.assign(race=BLACK),
            "race_ratios": pd.DataFrame({"race": [BLACK], "ratio": [1.3]}),
        },
    }
    return listed


def figures(built, table, dataset, where="true"):
    rows = built.query(f"select * exclude (dataset) from {table} where dataset = ? and {where} order by all", [dataset])
    assert rows.select_dtypes("float").notna().any(axis=None)
    return rows


def assert_same_figures(built, table, one, other, where):
    rows = [
        figures(built, table, name, where).drop(columns=["note", "note_codes", "q_value"], errors="ignore")
        for name in (one, other)
    ]
    pd.testing.assert_frame_equal(*rows, rtol=1e-9)


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize(
    "table",
    [
        "cells",
        "crude_rates",
        "adjusted_rates",
        "smr",
        "ypll",
        "yll",
        "life_tables",
        "life_expectancy",
        "disparities",
        "gaps",
        "rate_decomposition",
        "life_expectancy_decomposition",
        "inequality_indices",
        "trends",
    ],
)
def test_a_subgroups_file_changes_no_other_groups_figure(built, source, table):
    rows = [figures(built, table, name, "race_ethnicity = 'All'") for name in (source, f"{source}_and_subgroup")]
    pd.testing.assert_frame_equal(*rows, rtol=1e-9)


@pytest.mark.parametrize("source", SOURCES)
def test_each_group_keeps_its_own_bands(built, source):
    group = {"period": "2019", "sex": "Male"}
    everyone = built.row("adjusted_rates", f"{source}_and_subgroup", race_ethnicity="All", **group)
    assert everyone.rate == approx(by_hand.adjusted_rate(EVERYONE.query("year == 2019 and sex == 'Male'")), rel=1e-4)
    own = built.row("adjusted_rates", f"{source}_and_subgroup", race_ethnicity=BLACK, **group)
    wide = widened(SUBGROUP).query("year == 2019 and sex == 'Male'")
    assert own.rate == approx(by_hand.adjusted_rate(wide, np.add.reduceat(by_hand.US2000, [0, 4, 7, 9])), rel=1e-4)


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("table", ["smr", "disparities", "gaps", "rate_decomposition", "life_expectancy_decomposition"])
def test_a_subgroup_is_compared_in_the_bands_that_it_shares_with_its_reference(built, source, table):
    assert_same_figures(built, table, f"{source}_and_subgroup", "all_wide", f"race_ethnicity = '{BLACK}'")


@pytest.mark.parametrize(
    ("table", "where"),
    [
        *((name, "true") for name in ("smr", "area_ranks", "smoothed_rates")),
        *((name, "dimension = 'area'") for name in ("gaps", "inequality_indices", "life_expectancy_decomposition")),
        ("adjusted_rates", "area in ('All', 'Cedar')"),
    ],
)
def test_areas_are_compared_in_the_bands_that_they_all_share(built, table, where):
    assert_same_figures(built, table, "one_area_wide", "all_areas_wide", where)


@pytest.mark.parametrize(
    ("table", "where"),
    [
        ("risk_score_points", "true"),
        ("life_expectancy_pairs", f"race_ethnicity = '{BLACK}' and difference is not null"),
    ],
)
def test_the_finest_groups_are_compared_in_the_bands_that_they_share(built, table, where):
    assert_same_figures(built, table, "one_race_wide", "all_races_wide", where)


def test_an_area_keeps_its_bands_beside_a_coarser_one(built):
    row = built.row("life_expectancy", "one_area_wide", area="Alder", sex="Male", age_from=0)
    assert row.years == approx(
        by_hand.life_expectancy(*by_hand.arrays(AREAS.query("area == 'Alder' and sex == 'Male'")))
    )


def test_a_trend_compares_its_periods_in_the_bands_that_they_share(built):
    assert_same_figures(built, "trends", "early_years_wide", "all_years_wide", "true")
    assert built.rows("trends", "early_years_wide").note_codes.str.contains("shared_bands").all()


@pytest.mark.parametrize("rule", [Policy(), Policy(exact=True)], ids=["broad", "exact"])
def test_a_total_less_one_part_gives_no_small_count_of_a_part_in_wider_bands(built, rule):
    with released(Request(built.path, rule, datasets=["two_parts"])) as release:
        cells = release.con.sql("from cells where deaths is not null").df()
    shown = cells.pivot_table("deaths", ["period", "sex", "age_from", cells.age_to.fillna(999)], "tenure")
    renters = (shown["All"] - shown["Owner"]).dropna()
    assert len(renters) > 0
    assert not renters.between(1, 9).any()


def test_a_total_that_may_hold_unknown_ages_is_only_an_upper_bound(built):
    truth = with_hidden_young(12, has_exact_total=False)[1]
    row = built.row("ypll", "unknown_ages", area="Shy")
    assert row.ypll_min == approx(truth - by_hand.YEARS_TO_75[:3].sum())
    assert truth < row.ypll_max < truth + 7 * by_hand.YEARS_TO_75[:3].sum()


def test_a_total_narrows_from_below_where_other_totals_equal_their_bands(built):
    truth = with_hidden_young(0, has_exact_total=True)[1]
    row = built.row("ypll", "exact_totals", area="Shy")
    assert truth - by_hand.YEARS_TO_75[:3].sum() < row.ypll_min <= truth <= row.ypll_max


def test_a_trend_is_no_surer_than_its_figures(built):
    weights = (SMOOTH.age_adjusted_rate / SMOOTH.standard_error).to_numpy()
    (slope, _), covariance = np.polyfit(SMOOTH.year, np.log(SMOOTH.age_adjusted_rate), 1, w=weights, cov="unscaled")
    limits = 100 * np.expm1(slope + np.array([-1, 1]) * stats.t.ppf(0.975, 6) * np.sqrt(covariance[0, 0]))
    for table in ("trends", "trend_segments"):
        row = built.row(table, "smooth", measure="adjusted_rate")
        assert [row.ci_lower, row.ci_upper] == approx(limits, rel=1e-5)
        assert row.ci_lower < 0 < built.rows(table, "smooth_as_nci", measure="adjusted_rate").ci_lower.min()


def test_a_few_months_have_no_trend(built):
    rows = built.rows("trends", "half_a_year")
    assert len(rows) and rows.annual_percent_change.isna().all() and rows.note.str.contains("Add years").all()


def test_every_interval_of_an_index_that_chance_raises_is_marked(built):
    rows = built.query("from inequality_indices where statistic not in ('sii', 'rii') and ci_upper is not null")
    assert len(rows) and rows.note_codes.str.contains("doubtful_interval").all()


LIMITS = ["ci_lower", "ci_upper"]
CALLS = {
    "adjusted_rates": ("adjusted_rate(own", ["rate", "se", *LIMITS]),
    "smr": ("smr(own, everyone", ["observed", "expected", "smr", *LIMITS]),
    "ypll": ("ypll(own", ["ypll", "rate", "adjusted_rate", "adjusted_rate_ci_upper", *LIMITS]),
    "life_expectancy": ("life_expectancy(own", ["years", "se", *LIMITS]),
}


@pytest.fixture(scope="module")
def attached(built):
    with duckdb.connect() as con:
        con.execute(f"attach '{built.path}' as elsewhere (read_only)")
        yield con


@pytest.mark.parametrize("dataset", [*(f"{name}_and_subgroup" for name in SOURCES), "corrected"])
@pytest.mark.parametrize("table", CALLS)
def test_each_function_equals_its_table_in_an_attached_warehouse(built, attached, dataset, table):
    (call, columns), group = CALLS[table], "period, sex, race_ethnicity"
    whole = BLACK if dataset == "corrected" else "All"
    ours = attached.sql(
        f"""
        with own as (from elsewhere.cells where dataset = '{dataset}'),
        everyone as (from own where race_ethnicity = '{whole}')
        from elsewhere.{call}, group_by := {group.split(", ")}) order by {group}
        """
    ).df()
    expected = built.query(f"from {table} where dataset = ? order by {group}", [dataset])
    expected = expected[expected.get("age_from", 0 * expected.index) == 0].reset_index()
    assert ours[columns].notna().all(axis=None)
    pd.testing.assert_frame_equal(ours[columns], expected[columns], rtol=1e-9)


def test_the_quantile_functions_work_in_an_attached_warehouse(attached):
    found = attached.sql(
        "select elsewhere.gamma_quantile(0.025, 3), count(*) from elsewhere.standard_population('esp2013')"
    )
    assert found.fetchall()[0] == approx((stats.gamma.ppf(0.025, 3), 21))


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("area = 'Ohio' and age_group = 'All' and period in ('2018', '2018-2020')", "2018 and 2018-2020 overlap"),
        ("period = '2019' and age_group = 'All'", "Ohio contains Adams County, OH"),
        ("period = '2019' and area = 'Ohio' and age_group != 'All'", "0-44 and 0-64 overlap"),
    ],
)
@pytest.mark.parametrize("columns", ["*", "* exclude (dataset)"])
def test_a_function_counts_nothing_twice(attached, where, message, columns):
    own = f"select {columns} from elsewhere.cells where dataset = 'nested' and {where}"
    with pytest.raises(duckdb.InvalidInputException, match=message):
        attached.execute(f"with own as ({own}) from elsewhere.ypll(own)")


def test_a_function_pools_what_does_not_overlap(built):
    own = (
        "from cells where dataset = 'nested' and area != 'Ohio' and length(period) = 4 and age_group in ('0-44', '45+')"
    )
    pooled = OHIO.groupby("age", sort=False)[["deaths", "population"]].sum()
    found = built.query(f"with own as ({own}) from adjusted_rate(own)").rate.item()
    assert found == approx(by_hand.adjusted_rate(pooled), rel=1e-4)


def test_a_function_reads_the_periods_of_the_analysts_own_table(built):
    rows = "values ('1990', 0, null, 9, 90), ('1990-03', 0, null, 1, 90)"
    own = f"own (period, age_from, age_to, deaths, population) as ({rows})"
    with pytest.raises(lifegap.LifegapError, match="1990 and 1990-03 overlap"):
        built.query(f"with {own} from adjusted_rate(own)")


def test_a_group_with_no_rows_in_the_reference_has_no_smr(built):
    rows = built.query(
        """
        with own as (from cells where dataset = 'table' and sex = 'All'), earlier as (from own where period < '2020')
        from smr(own, earlier, group_by := ['period']) order by period
        """
    )
    assert list(rows.smr) == approx([1, 1, np.nan], nan_ok=True)


@pytest.mark.parametrize(("columns", "code"), [("*", "all_causes_only"), ("* exclude (cause)", "implausible")])
def test_one_cause_has_no_life_expectancy(built, columns, code):
    where = "dataset = 'one_area_wide' and cause = 'Heart' and area = 'All' and sex = 'All'"
    own = f"select {columns} from cells where {where}"
    row = built.query(f"with own as ({own}) from life_expectancy(own)").iloc[0]
    assert pd.isna(row.years) and row.note_codes == code
