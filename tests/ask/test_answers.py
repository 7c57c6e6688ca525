"""Questions of a synthetic registry and of synthetic tables, against counts made in pandas."""

import io
import json
import random
import subprocess
import sys
from dataclasses import replace

import duckdb
import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

import by_hand
import lifegap
from ask import town
from lifegap import LifegapError, sql
from lifegap.ask import wording
from lifegap.ask.answer import answer
from lifegap.ask.question import Question
from lifegap.cli import main
from lifegap.warehouse.store import querying
from support import AGES, BLACK, STARTS, WHITE, counts

POOL = "ask"
DEATHS, PEOPLE = town.deaths(), town.people()
for frame in (DEATHS, PEOPLE):
    frame["region"] = frame.county.map(town.COUNTIES)
COLUMNS = {"county": "area", "year": "period", "race": "race_ethnicity", "sex": "sex", "region": "region"}
BY_CODE = {"I21.0": 30, "I21.9": 50, "I25": 40, "C34.9": 70, "X70": "Suppressed", "X74": 25}


def without_difference():
    """Each year is a run in which all areas have the same rates by age. One has most of the people."""
    rng, sizes = np.random.default_rng(3), {"Large": 60, "Middle": 12, "Small": 1.5}
    axes = {"year": range(1700, 2000), "area": list(sizes), "age": ["0-44", "45-64", "65+"]}
    rows = pd.MultiIndex.from_product(axes.values(), names=list(axes)).to_frame(index=False)
    rows["population"] = (1000 * rows.area.map(sizes)).astype(int)
    return rows.assign(deaths=rng.poisson(rows.population * np.tile([0.001, 0.006, 0.04], len(rows) // 3)))


def datasets(folder):
    own = pd.DataFrame(
        {"cause": [f"Cause {number}" for number in range(1, len(town.CAUSES))], "codes": list(town.CAUSES)[1:]}
    )
    pending = town.deaths(600).assign(
        underlying_cause=lambda rows: rows.underlying_cause.mask(rows.index % 50 == 0, "")
    )
    pending.loc[pending.underlying_cause == "I21.9", "underlying_cause"] = "I21"
    by_code = pd.DataFrame(
        {"icd10_code": list(BY_CODE), "deaths": list(BY_CODE.values()), "age": "All ages", "population": 90_000}
    )
    totals = pd.concat([by_code[:4], by_code[:1].assign(icd10_code="All causes", deaths=250)])
    ratios = pd.DataFrame({"race": [BLACK], "ratio": [1.25]})
    hidden = counts(1, 3000, year=[2019, 2020], area=["A", "B", "C"])
    hidden["deaths"] = hidden.deaths.astype(str).mask(hidden.deaths.between(1, 9), "Suppressed")
    return {
        "town": town.dataset(causes="drugs"),
        "listed": town.dataset(causes=own, race_ratios=ratios) | {"groupings": []},
        "pending": {"files": pending},
        "by_code": {"files": by_code},
        "with_total": {"files": totals},
        "hidden": {"files": hidden, "skip": "all"},
        "no_difference": {"files": without_difference(), "skip": "all", "flat": "area"},
        "overlapping": {"files": counts(race=["Asian", "API", "Black"]), "skip": "all"},
    }


def from_python(built, measure, **question):
    return built.ask(measure, **question, dataset="town")


def from_sql(built, measure, by, where, **others):
    filters = [f"{name}={level}" for name, levels in where.items() for level in levels]
    given = "".join(f", {name} := {sql.literal(value)}" for name, value in others.items() if value)
    listed = (f"[{', '.join(map(sql.literal, each))}]" for each in (by, filters))
    query = "from ask({}, group_by := {}, filters := {}, dataset := 'town'{})".format(
        sql.literal(measure), *listed, given
    )
    with duckdb.connect(built.path, read_only=True) as con:
        return con.sql(query).df()


def from_shell(built, measure, by, where, **others):
    words = [f"--by={name}" for name in by] + [f"--{name}={value}" for name, value in others.items() if value]
    words += [f"--where={name}={level}" for name, levels in where.items() for level in levels]
    command = [sys.executable, "-m", "lifegap", "ask", measure, *words, "--dataset=town", "--csv", f"--db={built.path}"]
    return pd.read_csv(
        io.StringIO(subprocess.run(command, capture_output=True, text=True, check=True).stdout), dtype={"period": str}
    )


def figure(measure, deaths, people):
    """Of some records and the rows of their population."""
    bands = people.groupby("start").population.sum()
    died = pd.Series(np.array(STARTS)[np.searchsorted(STARTS, deaths.age, "right") - 1]).value_counts()
    died, weights = died.reindex(bands.index, fill_value=0), pd.Series(by_hand.US2000, STARTS)[bands.index]
    return {
        "deaths": len(deaths),
        "crude_rate": 1e5 * len(deaths) / bands.sum(),
        "adjusted_rate": 1e5 * (weights * died / bands).sum() / weights.sum(),
    }[measure]


@pytest.mark.parametrize("seed", range(36))
def test_a_random_question_has_the_answer_that_pandas_counts(built, seed):
    rng = random.Random(seed)
    measure, cause = rng.choice(["deaths", "crude_rate", "adjusted_rate"]), list(town.CAUSES)[seed % len(town.CAUSES)]
    first, last = sorted(rng.choices(town.YEARS, k=2))
    young, old = sorted(rng.sample([0, 15, 25, 45, 65, 85, 200], 2))
    place = rng.choice(["county", "county", "region", None])
    where = {place: rng.sample(sorted(set(DEATHS[place])), 2)} if place else {}
    where |= {
        name: [rng.choice(levels)]
        for name, levels in (("sex", ["Female", "Male"]), ("race", [WHITE, BLACK]))
        if rng.random() < 0.4
    }
    by = rng.sample(["year", "county", "sex"], rng.choice([0, 1, 1, 2]))
    versus = rng.choice(["rest", "all", "region=South", None]) if place or "county" in by else None
    ages = f"{young}+" if old == 200 else f"{young}-{old - 1}"
    route = (from_python, from_sql, from_shell)[seed // 9 % 3]
    found = route(built, measure, by=by, where=where, period=f"{first}-{last}", ages=ages, cause=cause, versus=versus)

    deaths = DEATHS[town.CAUSES[cause](DEATHS) & DEATHS.age.between(young, old - 1) & DEATHS.year.between(first, last)]
    people = PEOPLE[PEOPLE.start.between(young, old - 1) & PEOPLE.year.between(first, last)]

    def within(rows, levels):
        return rows[
            np.all(
                [rows.index == rows.index, *(rows[name].astype(str).isin(own) for name, own in levels.items())], axis=0
            )
        ]

    assert len(found) == (len(within(people, where)[by].drop_duplicates()) if by else 1)
    for row in found.to_dict("records"):
        own = where | {name: [row[COLUMNS[name]]] for name in by}
        mine = [within(each, own) for each in (deaths, people)]
        assert (row["deaths"], row["value"]) == pytest.approx((len(mine[0]), figure(measure, *mine)), rel=2e-5)
        if versus:
            others = {name: levels for name, levels in own.items() if name not in ("county", "region")}
            theirs = [
                within(each, others | ({"region": ["South"]} if "=" in versus else {})) for each in (deaths, people)
            ]
            if versus == "rest":
                theirs = [whole.drop(part.index) for whole, part in zip(theirs, mine, strict=True)]
            assert row["reference_value"] == pytest.approx(figure(measure, *theirs), rel=2e-5)
            assert row["difference"] == pytest.approx(row["value"] - row["reference_value"], abs=1e-9)


@pytest.mark.parametrize("measure", ["crude_rate", "adjusted_rate", "ypll_rate", "life_expectancy", "smr", "gap"])
@pytest.mark.parametrize("versus", ["rest", "all"])
def test_with_no_true_difference_few_tests_say_there_is_one(built, measure, versus):
    ages = "0-64" if measure == "ypll_rate" else None
    found = built.ask(measure, ["area", "period"], ages=ages, versus=versus, dataset="no_difference").dropna(
        subset="p_value"
    )
    shares = (found.p_value < 0.05).groupby(found.area).mean()
    assert len(found) >= 600
    # 300 runs leave an error of 1.3 points.
    assert shares.max() < 0.085
    assert ((found.p_value < 0.05) == (found.difference_ci_lower * found.difference_ci_upper > 0)).all()
    if measure != "smr":
        # A test that ignored the overlap would never find anything in the area that is most of its whole.
        assert shares["Large"] > 0.005


def test_a_count_and_its_test_are_those_of_poisson_counts(built):
    (row,) = built.ask("deaths", where={"area": "Ash"}, period=2023, versus="period=2022", dataset="town").itertuples()
    one, other = ((DEATHS.county.eq("Ash") & DEATHS.year.eq(year)).sum() for year in (2023, 2022))
    assert (row.ci_lower, row.ci_upper) == pytest.approx(stats.gamma.ppf([0.025, 0.975], [one, one + 1]), rel=1e-6)
    assert row.p_value == pytest.approx(stats.binomtest(int(one), int(one + other)).pvalue, abs=0.02)


def test_counts_of_different_people_are_not_tested(built):
    found = built.ask("deaths", by="race", versus="rest", dataset="town")
    assert found.p_value.isna().all()
    assert "clearly" not in found.attrs["sentence"]


def test_pooled_groups_have_the_life_table_and_the_standard_that_are_asked_for(built):
    where = {"county": ["Ash", "Cedar"], "sex": "men"}
    deaths, people = (rows[rows.county.isin(where["county"]) & (rows.sex == "Male")] for rows in (DEATHS, PEOPLE))
    died, bands = np.histogram(deaths.age, [*STARTS, 200])[0], people.groupby("start").population.sum().to_numpy()
    whole = built.ask("life_expectancy", where=where, period="2019-2023", dataset="town")
    assert whole.value[0] == pytest.approx(by_hand.life_expectancy(died, bands))
    partial = built.ask("life_expectancy", where=where, period="2019-2023", ages="25-64", dataset="town")
    assert partial.value[0] == pytest.approx(by_hand.life_expectancy(died[4:8], bands[4:8], STARTS[4:8], 65))
    # The European standard of 2013 has 12,500 people of 25-34, and 14,000 of 35-44.
    european = built.ask(
        "adjusted_rate", where=where, period="2019-2023", ages="25-44", standard="ESP2013", dataset="town"
    )
    assert european.value[0] == pytest.approx(1e5 * np.average(died[4:6] / bands[4:6], weights=[12_500, 14_000]))


@pytest.mark.parametrize(
    ("measure", "mart", "column"),
    [("adjusted_rate", "adjusted_rates", "rate"), ("smr", "smr", "smr"), ("adjusted_yll_rate", "yll", "adjusted_rate")],
)
def test_a_stored_group_with_hidden_counts_has_the_figures_of_its_mart(built, measure, mart, column):
    found = built.ask(measure, ["period", "area"], dataset="hidden")
    stored = built.table(mart, "hidden", area=["A", "B", "C"])
    np.testing.assert_allclose(
        found[["value", "value_min", "value_max"]], stored[[column, f"{column}_min", f"{column}_max"]]
    )
    assert (found.value_min < found.value_max).all()


def test_a_gap_and_a_ratio_are_those_of_the_marts(built):
    asked = {"where": {"race": "black"}, "period": 2021, "dataset": "town"}
    group = {"period": 2021, "race": BLACK, "area": "All", "sex": "All", "region": "All", "cause": "All"}
    for measure, stored, column in [
        ("gap", built.table("gaps", "town", **group), "gap"),
        ("rate_ratio", built.table("disparities", "town", **group, measure="adjusted_rate"), "ratio"),
    ]:
        found = built.ask(measure, **asked)
        assert found.reference.tolist() == [WHITE]
        np.testing.assert_allclose(found[["value", "ci_lower", "ci_upper"]], stored[[column, "ci_lower", "ci_upper"]])


def test_a_cause_file_takes_the_words_of_a_question(built):
    stored = built.table("crude_rates", "listed", period=2020, area="All", sex="All", race=BLACK).set_index("cause")
    asked = built.ask("deaths", "cause", {"race": BLACK}, period=2020, cause=list(town.CAUSES)[1:], dataset="listed")
    rows = DEATHS[(DEATHS.year == 2020) & (DEATHS.race == BLACK)]
    for number, (words, counts_in) in enumerate(list(town.CAUSES.items())[1:], 1):
        # The dataset corrects for misclassified race.
        expected = pytest.approx(1.25 * counts_in(rows).sum())
        assert stored.deaths[f"Cause {number}"] == expected
        assert asked.set_index("cause").deaths[words] == expected


@pytest.mark.parametrize(
    ("dataset", "cause", "least", "most"),
    [
        ("by_code", "I20-I25", 120, 120),
        ("by_code", "I21.9,C00-C97", 120, 120),
        ("by_code", "X60-X84", 26, 34),
        ("by_code", "I21,I25.1", 80, 120),
        # The total has 60 deaths of no listed code.
        ("with_total", "I00-I99", 120, 180),
        ("with_total", "I25", 40, 40),
    ],
)
def test_counts_by_code_are_summed_or_give_a_range(built, dataset, cause, least, most):
    (row,) = built.ask("deaths", cause=cause, dataset=dataset).itertuples()
    assert (row.value_min, row.value_max) == (least, most)
    assert cause in BY_CODE or "This adds up the dataset's" in row.note


def test_pending_causes_and_categories_widen_a_cause_to_a_range(built):
    rows = town.deaths(600)
    is_pending = rows.index % 50 == 0
    found = built.ask("deaths", "cause", period="2019-2023", cause=["X74", "I21.9"], dataset="pending").set_index(
        "cause"
    )
    for code, is_sure in (("X74", True), ("I21.9", False)):
        known = (~is_pending & (rows.underlying_cause == code)).sum()
        assert found.loc[code, ["value_min", "value_max"]].tolist() == [known * is_sure, known + 12]
        assert "no cause yet" in found.note[code]
    (row,) = built.ask("ypll", period="2019-2023", cause="I00-Y89", dataset="pending").itertuples()
    assert row.value == row.value_min
    assert 0.9 * row.value_max < row.value_min < row.value_max


@pytest.mark.parametrize(
    ("question", "said"),
    [
        ({"where": {"area": "Ceder"}}, "no area Ceder. Did you mean Cedar"),
        ({"where": {"area": []}}, "has no area"),
        ({"where": {"area": "x'); drop table cells; --"}}, "no area x'\\); drop table cells; --"),
        ({"by": "educaton"}, "not divided by educaton. It has age, area, cause"),
        ({"ages": "20-44"}, "do not fit the age bands of the data, which are 0, 1-4, 5-14"),
        ({"ages": "young"}, "young is not a span of ages"),
        ({"period": "2018-2020"}, "whole of the period 2018-2020. It has 2019, 2020"),
        ({"cause": "Drug overdos"}, "Did you mean Drug overdose"),
        ({"cause": "T40.4"}, "never underlying causes"),
        ({"cause": "X44-X40"}, "ends before it starts"),
        ({"cause": "162"}, "has ICD-10 codes"),
        ({"cause": "X42 and X44"}, "List alternatives with commas"),
        ({"cause": ["Cocaine", "Drug overdose"]}, "may share deaths"),
        ({"where": {"race": "Unknown"}}, "no population"),
        ({"where": {"area": ["All", "Ash"]}}, "Ash lies within All"),
        ({"where": {"region": "North", "area": ["Ash", "Dale"]}}, "Dale is outside the other places"),
        ({"cause": "overdose"}, "Did you mean Drug overdose"),
        ({"versus": "rest"}, "nobody to compare with"),
        ({"versus": "others", "by": "sex"}, "rest, all, previous, or DIMENSION=LEVEL"),
        ({"measure": "crude_rates"}, "Did you mean crude_rate"),
        ({"measure": "adjusted_rate", "standard": "esp"}, "no standard esp. Did you mean esp"),
        ({"measure": "life_expectancy", "cause": "X74"}, "all causes only"),
        ({"dataset": None}, "Say which dataset"),
        ({"dataset": "hidden", "cause": "X74"}, "has no ICD codes"),
        ({"dataset": "by_code", "cause": "I21 with E11"}, "no contributing causes"),
        ({"dataset": "by_code", "cause": "J00-J99"}, "does not have all of the codes"),
        ({"dataset": "pending"}, "No population"),
        ({"dataset": "overlapping"}, "race_ethnicity have no total"),
        ({"dataset": "overlapping", "where": {"race": ["Asian", "API"]}}, "may overlap"),
    ],
)
def test_a_question_that_the_data_cannot_answer_says_what_it_has(built, question, said):
    with pytest.raises(LifegapError, match=said):
        built.ask(**{"measure": "crude_rate", "dataset": "town"} | question)


def test_the_shell_says_it_in_words_and_writes_files(built, tmp_path, capsys):
    words = ["ask", "crude_rate", "--cause", "X74", "--by", "county", "--dataset", "town", "--db", str(built.path)]
    died = DEATHS[(DEATHS.year == 2023) & (DEATHS.underlying_cause == "X74")].county.value_counts()
    rates = 1e5 * died / PEOPLE[PEOPLE.year == 2023].groupby("county").population.sum()
    assert main(words) == 0
    said = capsys.readouterr().out
    assert said.startswith("Synthetic data. For 2023, the crude death rate from X74 was lowest at")
    assert f"highest at {rates.max():.1f} ({rates.idxmax()}" in said
    assert "Private: this answer has a count under 10" in said
    for kind in ("xlsx", "svg", "csv"):
        assert main([*words, "-o", str(tmp_path / f"answer.{kind}")]) == 0
    sheet = list(openpyxl.load_workbook(tmp_path / "answer.xlsx").active.values)
    assert {row[0]: row[2] for row in sheet[6:] if row[2]} == died.to_dict()
    assert sheet[3][0].startswith("Private")
    assert all(text in (tmp_path / "answer.svg").read_text() for text in ("{{ 1 }}", "Private", "synthetic data"))
    assert pd.read_csv(tmp_path / "answer.csv").set_index("area").value.max() == pytest.approx(rates.max())
    assert main([*words, "-o", str(tmp_path / "answer.pdf")]) == 1


def test_an_answer_is_drawn_with_the_rows_that_its_frame_keeps(built):
    found = built.ask("crude_rate", "area", dataset="town")
    (axes,) = lifegap.draw(found[found.area.isin(["Ash", "Dale"])]).axes
    assert [label.get_text() for label in axes.get_yticklabels()] == ["Ash", "Dale"]
    assert json.loads(json.dumps(found.attrs))["sentence"].startswith("Synthetic data. For 2023")


def test_the_facts_hold_nothing_of_a_person(built):
    kept = json.dumps(built.query("from lifegap_facts.fact_death_codes").astype(str).to_dict("list"))
    assert "X42" in kept
    assert not any(word in kept for word in ("PERSON", "C000"))


def test_an_older_dataset_must_be_built_again(old):
    with pytest.raises(LifegapError, match="Build it again"):
        old.ask("deaths", dataset="years")


def test_a_warehouse_filters_its_tables_sees_frames_and_shows_itself(built):
    rows = built.table("crude_rates", "town", year=[2019, 2020], county="Ash", sex="Male", race="All", cause="All")
    assert rows.deaths.tolist() == [
        ((DEATHS.year == year) & (DEATHS.county == "Ash") & (DEATHS.sex == "Male")).sum() for year in (2019, 2020)
    ]
    with pytest.raises(LifegapError, match=r"no sex Mal\. Did you mean Male"):
        built.table("crude_rates", sex="Mal")
    mine = counts(sex=["Male"]).assign(age_from=STARTS, age_to=[*STARTS[1:], None])
    cells = mine[:1]
    assert built.query("select rate from adjusted_rate(mine)").rate[0] == pytest.approx(
        by_hand.adjusted_rate(mine), rel=1e-4
    )
    assert built.query("select age from given", given=mine).age.tolist() == AGES
    assert built.query("select count(*) as n from cells").n[0] > len(cells)
    assert all(text in built._repr_html_() for text in ("<td>town</td>", "2019 to 2023", "area (6)", "Synthetic"))


def test_a_warehouse_in_memory_is_refused(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(LifegapError, match="cannot be :memory:"):
        lifegap.build(counts(sex=["Male"]), db=":memory:")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("ranges", "words"),
    [
        ([(10, 10), (12, 30), (40, 40)], "was lowest at 10 (0) and highest at 40 (2)"),
        (
            [(10, 10), (5, 30), (40, 40)],
            "was highest at 40 (2); some figures are only ranges, so the lowest is not known",
        ),
        ([(2, 18), (2, 18)], "neither the lowest nor the highest is known"),
    ],
)
def test_a_range_is_called_lowest_or_highest_only_if_it_surely_is(built, ranges, words):
    with querying(built.path) as con:
        found = answer(con, Question("deaths", ("area",), (), None, None, "town"))
    rows = [
        found.rows[0]
        | {"area": number, "value": low if low == high else None, "value_min": low, "value_max": high, "reliable": True}
        for number, (low, high) in enumerate(ranges)
    ]
    assert words in wording.sentence(replace(found, rows=rows))
