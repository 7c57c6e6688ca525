"""Changes between periods: the table `changes`, its decomposition, and changes in gaps. All inputs are synthetic."""

import re

import numpy as np
import pandas as pd
import pytest
import yaml
from pytest import approx
from scipy import stats

import by_hand
from lifegap import LifegapError
from lifegap.cli import main
from reports import write
from support import AGES, BLACK, WHITE, counts, read, written

POOL = "measures"
QUICK = {"skip": ["risk_scores", "bounds", "pairs", "ranks", "smoothing", "joinpoints"], "flat": "area"}
RATES = np.array([600, 30, 15, 70, 130, 200, 400, 900, 1800, 4400, 13500]) / 1e5
SHARES = np.array([2, 8, 20, 19, 17, 14, 10, 6, 2.7, 1, 0.3]) / 100
SIZES, RUNS, RISE = (20, 100, 1000), 300, 1.2


def risk(year, race):
    """Both fall. Then the gap closes in 2020, and the last year's deaths are incomplete."""
    return 0.98 ** (year - 2017) * (1.5 if race == BLACK and year < 2020 else 1.1 if race == BLACK else 1)


RACES = counts(people=200_000, risk=risk, year=range(2017, 2021), race=[WHITE, BLACK])
FILLING = counts(
    risk=lambda year, sex: {2021: 1, 2022: 0.8 if sex == "Male" else 1.2}[year],
    year=[2021, 2022],
    sex=["Male", "Female"],
)
MONTHS = pd.DataFrame(
    [(f"{year}-{month:02}", 100 * (year - 2018) + month) for year in (2019, 2020, 2021) for month in range(1, 13)],
    columns=["month", "deaths"],
)


def causes():
    """In 2020 a new cause adds a tenth to the deaths from 65."""
    heart = counts(people=300_000, risk=lambda year: 0.3, year=[2019, 2020])
    rng, old = np.random.default_rng(2), heart.age.isin(AGES[-3:]) & (heart.year == 2020)
    expected = heart.population * np.tile(RATES, 2)
    new, other = (heart.assign(deaths=rng.poisson(expected * share)) for share in (0.1 * old, 0.7))
    whole = heart.assign(deaths=heart.deaths + new.deaths + other.deaths)
    return pd.concat([heart.assign(cause="Heart disease"), new.assign(cause="COVID-19"), whole.assign(cause="All")])


def draws(years, sizes, rise):
    """Each area is one draw, with about `size` deaths in a year. Rates are `rise` times as high in the last year."""
    rows = pd.MultiIndex.from_product([sizes, range(RUNS), years, range(11)], names=["size", "run", "year", "band"])
    rows = rows.to_frame(index=False)
    people = (rows["size"] * SHARES[rows.band] / (SHARES @ RATES)).round()
    deaths = np.random.default_rng(3).poisson(people * RATES[rows.band] * np.where(rows.year == years[-1], rise, 1))
    area = "Size " + rows["size"].astype(str) + " run " + rows.run.astype(str)
    return pd.DataFrame(
        {"area": area, "year": rows.year, "age": np.array(AGES)[rows.band], "deaths": deaths, "population": people}
    )


def uneven():
    """2018 has the ages from 65 in one band."""
    rows = counts(year=[2018, 2019, 2020])
    rows.loc[(rows.year == 2018) & rows.age.isin(AGES[-3:]), "age"] = "65+"
    return rows.groupby(["year", "age"], as_index=False, sort=False).sum()


def listed():
    """Each year has 400 deaths from heart disease and 2 from falls. In 2023, 10 more have no cause yet."""
    rows = [(year, code) for year in (2022, 2023) for code in ["I21.9"] * 400 + ["W19"] * 2] + [(2023, "")] * 10
    return pd.DataFrame(rows, columns=["year", "underlying_cause"]).assign(age=70, certificate_number=range(1, 815))


def datasets(folder):
    people = pd.DataFrame({"year": [2022, 2023], "population": 50_000})
    return {
        "races": {"files": RACES, "reference": {"year": 2017}},
        "windows": {"files": RACES, "pool": 2, "reference": {"period": "2018-2019"}},
        "causes": {"files": causes(), "reference": {"period": 2019}},
        "draws": {"files": draws([2019, 2020], SIZES, RISE), **QUICK},
        "overlapping": {"files": draws(range(2017, 2021), [100], 1), "pool": 3, **QUICK},
        "months": {"files": MONTHS, "deaths_are": "per-period", "reference": {"period": "2019-03"}},
        "partial": RACES.replace({"year": {2020: "2020 (partial)"}}),
        "filling": {"files": FILLING, "provisional_from": "2022-07"},
        "falling": {"files": RACES, "provisional_from": "2020-07"},
        "uneven": uneven(),
        "pending": [listed(), people],
    }


def of(rows, **labels):
    return rows.loc[(rows[list(labels)] == pd.Series(labels)).all(axis=1)]


def life_of(rows):
    return by_hand.life_expectancy(*by_hand.arrays(rows))


def test_the_changes_of_2020_are_those_of_aburto_and_others(real, data):
    for row in pd.read_csv(data / "keys" / "three_countries_2020_expected.csv").itertuples():
        group = {"area": row.country, "sex": row.sex}
        found = real.row("changes", "countries", measure="life_expectancy", **group)
        assert found.difference == approx(row.change, abs=0.005)
        assert found.ci_upper - found.ci_lower == approx(row.ci_upper - row.ci_lower, rel=0.1)
        assert (found.reference, found.direction) == ("2019", "fell")
        assert real.rows("change_decomposition", "countries", **group).years.sum() == approx(found.difference)


def test_each_measure_is_the_later_figure_against_the_earlier(built):
    later, earlier = (of(RACES, year=year, race=BLACK) for year in (2020, 2019))
    young = by_hand.US2000[:9] / by_hand.US2000[:9].sum()
    measures = {
        "deaths": lambda rows: rows.deaths.sum(),
        "crude_rate": lambda rows: 1e5 * rows.deaths.sum() / rows.population.sum(),
        "adjusted_rate": by_hand.adjusted_rate,
        "ypll_rate": lambda rows: by_hand.adjusted_rate(rows[:9], young * by_hand.YEARS_TO_75[:9]),
        "life_expectancy": life_of,
    }
    for measure, figure in measures.items():
        found = built.row("changes", "races", period="2020", race_ethnicity=BLACK, measure=measure, reference="2019")
        assert (found.value, found.reference_value) == approx((figure(later), figure(earlier)), rel=1e-3)
        assert (found.difference, found.ratio) == approx(
            (figure(later) - figure(earlier), figure(later) / figure(earlier)), rel=1e-3
        )
        assert found.ratio_ci_lower < found.ratio < found.ratio_ci_upper


def test_the_p_value_of_two_counts_is_near_the_exact_one(built):
    rows = built.rows("changes", "months", measure="deaths")
    # 2020's February has a day more than the others.
    assert list(rows.period[rows.p_value.isna()]) == ["2020-02", "2021-02"]
    for row in rows.dropna(subset="p_value").itertuples():
        exact = stats.binomtest(int(row.value), int(row.value + row.reference_value)).pvalue
        assert stats.norm.isf(row.p_value / 2) == approx(stats.norm.isf(exact / 2), rel=0.04)


def pairs(built, dataset):
    rows = built.rows("changes", dataset)
    return set(zip(rows.period, rows.reference, rows.is_previous, strict=True))


def test_a_year_is_compared_with_the_one_before_and_with_the_reference(built):
    before = {(str(year + 1), str(year), True) for year in (2017, 2018, 2019)}
    assert pairs(built, "races") == before | {("2019", "2017", False), ("2020", "2017", False)}


def test_a_month_is_compared_with_the_same_month_of_another_year(built):
    before = {(f"{year + 1}-{month:02}", f"{year}-{month:02}", True) for year in (2019, 2020) for month in range(1, 13)}
    assert pairs(built, "months") == before | {("2021-03", "2019-03", False)}


def test_a_window_is_compared_with_the_last_that_shares_no_year_with_it(built):
    assert pairs(built, "windows") == {
        ("2018-2019", "2017-2018", True),
        ("2019-2020", "2017-2018", True),
        ("2019-2020", "2018-2019", False),
    }
    rows = built.rows("changes", "windows", period="2019-2020", measure="deaths", race_ethnicity="All")
    assert rows.set_index("reference").note_codes.fillna("").to_dict() == {
        "2017-2018": "",
        "2018-2019": "periods_overlap",
    }


def test_overlapping_windows_have_the_error_of_the_years_that_they_do_not_share(built):
    rows = built.rows("changes", "overlapping", measure="deaths").query("area != 'All'")
    # 2020's 100 deaths less 2017's. Taken as independent, the error would be that of 600.
    assert ((rows.ci_upper - rows.ci_lower) / 2).mean() == approx(1.96 * np.sqrt(200), rel=0.1)
    for _, own in built.rows("changes", "overlapping").query("area != 'All'").groupby("measure"):
        assert ((own.ci_lower <= 0) & (own.ci_upper >= 0)).mean() >= 0.93


@pytest.mark.parametrize("size", SIZES)
def test_the_intervals_of_a_change_cover_it(built, size):
    rows = built.rows("changes", "draws")
    rows = rows[rows.area.str.startswith(f"Size {size} ") & rows.ci_lower.notna()]
    people = (size * SHARES / (SHARES @ RATES)).round()
    young = by_hand.US2000[:9] / by_hand.US2000[:9].sum() * by_hand.YEARS_TO_75[:9]
    before = {
        "deaths": people @ RATES,
        "crude_rate": 1e5 * people @ RATES / people.sum(),
        "adjusted_rate": 1e5 * by_hand.US2000 @ RATES,
        "ypll_rate": 1e5 * young @ RATES[:9],
    }
    truth = {measure: (RISE - 1) * figure for measure, figure in before.items()}
    if size > 20:
        truth["life_expectancy"] = by_hand.life_expectancy(RISE * RATES, 1) - by_hand.life_expectancy(RATES, 1)
    for measure, change in truth.items():
        own = rows[rows.measure == measure]
        assert len(own) > 0.8 * RUNS
        assert ((own.ci_lower <= change) & (change <= own.ci_upper)).mean() >= 0.93, measure
        if measure in before:
            assert ((own.ratio_ci_lower <= RISE) & (own.ratio_ci_upper >= RISE)).mean() >= 0.93, measure


def test_an_incomplete_year_is_not_compared_with_a_whole_one(built):
    rows = built.rows("changes", "partial", period="2020")
    assert set(rows.note_codes) == {"partial_period"}
    assert rows[["difference", "ratio", "ci_lower", "p_value", "direction"]].isna().all(axis=None)


def test_periods_are_compared_in_the_bands_that_those_two_share(built):
    rows = uneven()
    found = built.rows("changes", "uneven", measure="adjusted_rate").set_index("period")
    fine = by_hand.adjusted_rate(of(rows, year=2020)) - by_hand.adjusted_rate(of(rows, year=2019))
    weights = np.append(by_hand.US2000[:8], by_hand.US2000[8:].sum())
    coarse = of(rows, year=2019).replace({"age": dict.fromkeys(AGES[-3:], "65+")}).groupby("age", sort=False).sum()
    wide = by_hand.adjusted_rate(coarse, weights) - by_hand.adjusted_rate(of(rows, year=2018), weights)
    assert found.difference.to_dict() == approx({"2019": wide, "2020": fine}, abs=0.01)
    assert "shared_bands" in found.note_codes["2019"]


def test_the_parts_of_a_change_add_up_by_age_and_by_cause(built):
    whole, parts = of(causes(), cause="All"), built.rows("change_decomposition", "causes")
    change = life_of(of(whole, year=2020)) - life_of(of(whole, year=2019))
    by_cause = parts.groupby("cause").years.sum()
    assert (by_cause["All"], by_cause.drop("All").sum()) == approx((change, change))
    totals = parts.groupby("cause").first()
    assert totals.cause_years.to_dict() == approx(by_cause.to_dict())
    # Only the new cause took years away, and only from 65.
    assert list(totals.index[totals.cause_years_ci_upper < 0]) == ["All", "COVID-19"]
    new = of(parts, cause="COVID-19")
    assert list(new.age_from[new.ci_upper < 0]) == [65, 75, 85]
    assert (new.ci_lower < new.ci_upper).all()


def test_the_parts_of_a_change_have_intervals_that_cover_them(built):
    def parts(rates, earlier):
        """Arriaga's, by replacing one band's rate after another, from the oldest."""
        mixed = [np.append(earlier[:band], rates[band:]) for band in range(12)]
        return -np.diff([by_hand.life_expectancy(each, 1) for each in mixed])

    rows = built.rows("change_decomposition", "draws")
    rows = rows[rows.area.str.startswith("Size 1000 ")].sort_values(["area", "age_from"])
    truth = np.tile(parts(RISE * RATES, RATES), RUNS)
    covered = (rows.ci_lower <= truth) & (truth <= rows.ci_upper)
    assert covered.groupby(rows.age_from).mean().min() >= 0.92
    assert covered.mean() == approx(0.96, abs=0.02)


def test_the_parts_of_a_gap_have_the_interval_of_the_gap_as_their_total(built):
    pair = {"period": "2019", "race_ethnicity": BLACK, "reference": WHITE}
    parts, gap = built.rows("life_expectancy_decomposition", "races", **pair), built.row("gaps", "races", **pair)
    own, theirs = (life_of(of(RACES, year=2019, race=race)) for race in (BLACK, WHITE))
    assert list(parts.cause_years) == approx([own - theirs] * 11)
    assert parts.cause_years_ci_lower[0] == approx(-gap.life_expectancy_gap_ci_upper)
    assert np.hypot.reduce(parts.ci_upper - parts.years) == approx(
        parts.cause_years_ci_upper[0] - own + theirs, rel=0.1
    )


def test_a_gap_that_closed_is_found_and_one_that_stayed_is_not(built):
    def gaps(year):
        own, theirs = (of(RACES, year=year, race=race) for race in (BLACK, WHITE))
        rates = by_hand.adjusted_rate(own), by_hand.adjusted_rate(theirs)
        gap = built.row("gaps", "races", period=str(year), race_ethnicity=BLACK).gap
        return pd.Series(
            {"rate_ratio": rates[0] / rates[1], "rate_difference": rates[0] - rates[1], "gap": gap}
            | {"life_expectancy_gap": life_of(theirs) - life_of(own)}
        )

    rows = built.rows("gap_changes", "races", race_ethnicity=BLACK, is_previous=True).set_index("measure")
    closed = of(rows, period="2020")
    assert closed.difference.to_dict() == approx((gaps(2020) - gaps(2019)).to_dict(), rel=1e-3)
    assert set(closed.direction) == {"narrowed"}
    assert of(rows, period="2019").direction["rate_ratio"] == "unclear"


def test_life_expectancy_has_a_trend_in_years(built):
    lives = [life_of(of(RACES, year=year, race=WHITE)) for year in range(2017, 2021)]
    found = built.row("trends", "races", race_ethnicity=WHITE, measure="life_expectancy")
    assert found.annual_change == approx(np.polyfit(range(4), lives, 1)[0], rel=0.1)
    assert 0 < found.annual_change_ci_lower < found.annual_change < found.annual_change_ci_upper


def test_a_provisional_period_can_show_a_rise_in_deaths_but_no_fall(built):
    rows = built.rows("changes", "filling").query("measure in ('adjusted_rate', 'life_expectancy')")
    assert rows.is_provisional.all()
    assert rows.note_codes.str.contains("provisional").all()
    assert list(of(rows, sex="Female").direction) == ["rose", "fell"]
    men = of(rows, sex="Male")
    assert men[["direction", "p_value", "ci_lower", "ci_upper", "ratio_ci_upper"]].isna().all(axis=None)
    assert men.note_codes.str.startswith("too_early").all()
    assert not (built.rows("change_decomposition", "filling")[["ci_lower", "cause_years_ci_lower"]] > 0).any(axis=None)
    assert built.rows("gap_changes", "filling").direction.isna().all()


def test_a_question_claims_no_fall_from_a_provisional_period_either_way_round(built):
    for period, versus in (("2022", "2021"), ("2021", "2022")):
        asked = {"period": period, "versus": f"period={versus}", "dataset": "filling"}
        rows = built.ask("adjusted_rate", by=["sex"], **asked).set_index("sex")
        assert rows.p_value.isna().to_dict() == {"Female": False, "Male": True}


def test_a_trend_leaves_provisional_periods_out(built):
    found = built.row("trends", "falling", race_ethnicity=WHITE, measure="adjusted_rate")
    assert (found.period, found.points, found.note_codes) == ("2017-2019", 3, "provisional_left_out")


def test_deaths_with_no_cause_yet_raise_no_estimate(built):
    rates = built.rows("crude_rates", "pending", period="2023").set_index("cause")
    heart, falls = (rates.loc[rates.index.str.contains(word)].iloc[0] for word in ("circulatory", "External"))
    assert (heart.rate, heart.rate_min, heart.rate_max) == approx((800, 800, 820))
    assert "known_causes" in heart.note_codes
    assert (np.isnan(falls.rate), falls.rate_min, falls.rate_max) == (True, approx(4), approx(24))


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"reference": {"period": 2012}}, "not in the data.* 2017, 2018, 2019, 2020"),
        ({"reference": {"period": 2018}, "pool": 2}, "not in the data.* 2017-2018, 2018-2019, 2019-2020"),
        ({"reference": {"period": 2020}}, "no later period has its length. The periods are 2017, 2018"),
    ],
)
def test_a_reference_period_that_cannot_serve_is_refused_with_those_that_there_are(tmp_path, settings, said):
    with pytest.raises(LifegapError, match=said):
        read(written(tmp_path, RACES.to_csv(index=False)), **settings)


def test_a_question_against_the_previous_period_gives_each_row_its_own(built):
    rows = built.ask("adjusted_rate", by=["period"], where={"race": BLACK}, versus="previous", dataset="races")
    rates = [by_hand.adjusted_rate(of(RACES, year=year, race=BLACK)) for year in range(2017, 2021)]
    assert list(rows.reference[1:]) == ["2017", "2018", "2019"]
    assert list(rows.difference[1:]) == approx(np.diff(rates), abs=0.01)
    assert pd.isna(rows.difference[0])
    pooled = built.ask("deaths", period="2019-2020", versus="previous", dataset="races").iloc[0]
    assert (pooled.reference, pooled.reference_value) == ("2017 to 2018", RACES.deaths[RACES.year < 2019].sum())


def test_a_question_gives_the_parts_of_a_change_and_the_change_in_a_gap(built):
    parts = built.rows("change_decomposition", "causes", cause="COVID-19")
    old = built.ask("life_expectancy_part", cause="COVID-19", ages="75+", dataset="causes").iloc[0]
    assert old.value == approx(parts.years[parts.age_from >= 75].sum())
    assert old.ci_lower < old.value < old.ci_upper < 0
    ratios = [
        by_hand.adjusted_rate(of(RACES, year=year, race=BLACK))
        / by_hand.adjusted_rate(of(RACES, year=year, race=WHITE))
        for year in (2018, 2020)
    ]
    found = built.ask("rate_ratio_change", where={"race": BLACK}, versus="period=2018", dataset="races").iloc[0]
    assert found.value == approx(ratios[1] - ratios[0], abs=1e-4)
    assert found.p_value < 0.001


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        ({"period": "2017", "versus": "previous"}, "no earlier period.* 2017, 2018, 2019, 2020"),
        ({"period": "2020", "versus": "period=2017-2019"}, "different lengths.* 2017, 2018, 2019, 2020"),
    ],
)
def test_a_question_about_periods_that_do_not_compare_is_refused(built, asked, said):
    with pytest.raises(LifegapError, match=said):
        built.ask("deaths", dataset="races", **asked)


def test_the_tables_print_changes_and_no_provisional_fall(built, tmp_path):
    tables = [
        {
            "dataset": "races",
            "rows": "race",
            "where": {"against": 2017},
            "show": ["deaths_change", "rate_ratio_change"],
        },
        {"dataset": "causes", "rows": "cause", "show": "life_expectancy_part"},
        {"dataset": "filling", "rows": "sex", "show": "adjusted_rate_change"},
    ]
    config = written(tmp_path, yaml.safe_dump({"tables": tables}), "tables.yml")
    assert main(["tables", "--db", str(built.path), "--config", str(config), "-o", str(tmp_path / "t.html")]) == 0
    races, parts, filling = pd.read_html(tmp_path / "t.html", index_col=0, converters={1: str})
    change = of(RACES, year=2020, race=BLACK).deaths.sum() - of(RACES, year=2017, race=BLACK).deaths.sum()
    assert races.iloc[:, 0][BLACK] == f"{change:,}".replace("-", "−")
    assert list(parts.index) == ["Total", "COVID-19", "Heart disease", "Other causes"]
    assert filling.iloc[:, 0]["Male"] == "Too early¶"


def test_the_report_says_what_changed_and_never_that_provisional_deaths_fell(built, tmp_path, opened):
    chosen = [word for name in ("races", "causes", "filling") for word in ("--dataset", name)]
    reader = opened(write(built, tmp_path / "site", *chosen))
    said = reader.go("races", group__race_ethnicity=BLACK).said("changes")
    assert "since 2019, the age-adjusted death rate fell" in said
    assert f"between {BLACK} people and {WHITE} people narrowed" in said
    assert "COVID-19 had the largest part" in reader.go("causes").said("changes")
    reader.go("filling", group__sex="Male").walk()
    assert "too early" in reader.said("changes")
    assert "provisional" in reader.texts(".tile")[0]
    assert not re.search(r"\bfell\b", " ".join(reader.texts(".finding, .news")))
