"""Avoidable, infant, maternal and injury deaths, lifespans, fifths and unknown ages, through a whole build.

The registry is synthetic, and the expected values are counted from it with pandas.
"""

import re

import duckdb
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import by_hand
import lifegap
from lifegap import LifegapError
from lifegap.cli import main
from lifegap.read.values import causes, icd
from support import AGES, BLACK, STARTS, WHITE, counts, read, wonder_table

POOL = "further"
COUNTIES = ["Ash", "Box", "Cedar", "Dogwood", "Elm", "Fir"]
CODES = [
    "I219",
    "I64",
    "E119",
    "C349",
    "C509",
    "C189",
    "C539",
    "A403",
    "A419",
    "E244",
    "E249",
    "J440",
    "G309",
    "F03",
    "K746",
    "X44",
    "X74",
    "X95",
    "W34",
    "Y24",
    "V892",
    "V031",
    "V030",
    "W19",
]


def _registry():
    rng, size = np.random.default_rng(31), 9000
    rows = pd.DataFrame({"id": range(1, size + 1), "age": (104 * rng.beta(4, 1.8, size)).astype(int)})
    for name, levels in {"year": [2021, 2022], "county": COUNTIES, "sex": ["Female", "Male"], "icd10": CODES}.items():
        rows[name] = rng.choice(levels, size)
    rows["race"] = rng.choice([BLACK, WHITE], size)
    rows.loc[:119, ["age", "icd10"]] = [[0, code] for code in rng.choice(["P072", "R95", "Q249", "W75"], 120)]
    rows.loc[120:179, ["age", "sex", "icd10"]] = [[30, "Female", c] for c in rng.choice(["O721", "O994", "O960"], 60)]
    return rows


REGISTRY = _registry()
PEOPLE = counts(year=[2021, 2022], county=COUNTIES, sex=["Female", "Male"], race=[BLACK, WHITE]).drop(columns="deaths")
PEOPLE["population"] = np.tile([250, 1000, 2500, 2500, 2500, 2500, 2500, 2400, 1800, 1000, 400], 48)
BIRTHS = pd.DataFrame(
    {"year": [2021, 2021, 2022, 2022], "race": [BLACK, WHITE] * 2, "births": [6000, 6100, 5900, 6200]}
)
TRACTS = counts(4, 4000, lambda tract: 0.8 + int(tract[6:]) / 50, tract=[f"Tract {n}" for n in range(20)])
TRACTS["population"] = np.tile(TRACTS.population[:11], 20)
SCORES = pd.DataFrame({"tract": TRACTS.tract.unique(), "deprivation": np.linspace(-1.9, 1.9, 20).round(2)})
UNAGED = counts(6, sex=["Female", "Male"])
BY_CODE = pd.DataFrame(
    [
        (sex, age, code, 20)
        for sex in ("Female", "Male")
        for age in ("0-74", "75+")
        for code in ("I21.9", "C50", "A40", "G30")
    ],
    columns=["sex", "age", "icd10", "deaths"],
)
RATES = pd.DataFrame(
    {"income": ["Q1", "Q2", "Q3"], "population": [1e5, 1e5, 1e5], "age-adjusted rate": [900, 800, 600], "se": [9, 6, 8]}
)
WHOLE = {"area": "All", "sex": "All", "race_ethnicity": "All", "period": "2022"}


def datasets(folder, data):
    unaged = pd.DataFrame({"sex": ["Male"], "age": ["Unknown"], "deaths": [round(UNAGED.deaths[11:].sum() / 4)]})
    lists = ["avoidable", "injury_matrix", "nchs_130_infant"]
    return {
        "registry": {
            "files": [REGISTRY, PEOPLE, BIRTHS],
            "causes": lists,
            "skip": ["risk_scores"],
        },
        "tracts": {"files": [TRACTS], "groupings": [SCORES]},
        "spread": {"files": [pd.concat([UNAGED, unaged])], "unknown_ages": "spread", "age_groups": "0-74"},
        "by_code": {"files": [BY_CODE], "causes": "avoidable"},
        "published": RATES,
        "maternal": [pd.DataFrame({"year": [2021], "cause": "Maternal deaths", "deaths": [30]}), BIRTHS[:2]],
        "infants": data / "wonder/infants_130_2019.txt",
    }


def oecd_shares(data, deaths):
    """Each death's share in the preventable and the treatable, from the list's own rows."""

    def has(text):
        ranges = [item.replace(".", "").split("-") for item in str(text).split(",")]
        return deaths.icd10.map(lambda code: any(r[0] <= code and code[: len(r[-1])] <= r[-1] for r in ranges))

    shares = pd.DataFrame(0.0, deaths.index, ["preventable", "treatable"])
    for row in pd.read_csv(data / "reference/avoidable_oecd_2022.csv").itertuples():
        fits = has(row.icd10) & ~has(row.excluding) & (deaths.age < 75) & ((row.sex != "F") | (deaths.sex == "Female"))
        shares.loc[fits] = row.preventable, row.treatable
    return shares.assign(avoidable=shares.sum(axis=1))


@pytest.mark.parametrize("cause", ["Avoidable", "Preventable", "Treatable"])
def test_avoidable_deaths_and_their_variance_are_those_of_pandas(built, data, cause):
    deaths = REGISTRY[REGISTRY.year == 2022]
    share = oecd_shares(data, deaths)[cause.lower()]
    assert built.row("crude_rates", "registry", **WHOLE, cause=cause).deaths == share.sum()
    people = PEOPLE[PEOPLE.year == 2022].groupby("age", sort=False).population.sum()[AGES].to_numpy()
    weight = (1e5 * by_hand.US2000 / people)[np.searchsorted(STARTS, deaths.age, side="right") - 1]
    expected = approx((weight @ share, np.sqrt(weight**2 @ share**2)), rel=1e-5)
    row = built.row("adjusted_rates", "registry", **WHOLE, cause=cause)
    assert (row.rate, row.se) == expected
    framed = lifegap.adjusted_rate([deaths, PEOPLE[PEOPLE.year == 2022]], "icd10", causes="avoidable").set_index(
        "icd10"
    )
    assert (framed.rate[cause], framed.se[cause]) == expected
    every = [f"sex={sex}" for sex in ("Female", "Male")]
    pooled = built.query(
        f"from ask('adjusted_rate', filters := {every}, cause := '{cause}', dataset := 'registry')"
    ).iloc[0]
    assert (pooled.value, pooled.ci_lower) == approx((row.rate, row.ci_lower))
    assert built.rows("cells", "registry", cause=cause).race_ratio.isna().all()


def test_counts_by_code_give_them_too(built):
    found = built.rows("crude_rates", "by_code", sex="All").set_index("cause")
    # Under 75: 40 infarctions, half to each; 20 women's breast cancers; and 40 under A40, which the list splits.
    ends = found.loc[["Avoidable", "Preventable", "Treatable"], ["deaths_min", "deaths_max"]]
    assert ends.to_numpy().tolist() == [[100, 100], [20, 60], [40, 80]]


def test_the_decomposition_says_how_much_of_a_gap_is_avoidable(built):
    parts = built.rows("life_expectancy_decomposition", "registry", **WHOLE | {"sex": "Female"}, reference="Male")
    totals = parts.groupby("cause").years.sum()
    assert totals.drop("All").sum() == approx(totals["All"])
    asked = built.ask(
        "life_expectancy_part", where={"sex": "Female"}, cause="Avoidable", versus="sex=Male", dataset="registry"
    )
    assert asked.value.item() == approx(totals["Preventable"] + totals["Treatable"])


def test_a_pending_death_widens_only_the_causes_of_its_age(tmp_path):
    listed = REGISTRY[:400].assign(icd10=REGISTRY.icd10[:400].mask(REGISTRY.age[:400] > 80, ""))
    listed.to_csv(path := tmp_path / "deaths.csv", index=False)
    rows = read(path, causes="avoidable,nchs_130_infant")[0]
    own = rows[rows.cause.isin(["Preventable", "Sudden infant death syndrome"])]
    assert len(own) > 20 and (own.deaths_min == own.deaths_max).all()


def test_a_cause_of_some_ages_says_so(built):
    row = built.row("crude_rates", "registry", **WHOLE, cause="Sudden infant death syndrome")
    assert "Only deaths at ages under 1 count under this cause" in row.note


def test_infant_causes_are_ranked_among_infants(built):
    ranked = built.rows("leading_causes", "registry", **WHOLE, measure="deaths", cause_list="nchs_130_infant")
    infants = REGISTRY.query("year == 2022 and age == 0").icd10.value_counts()
    assert ranked.value.sort_values(ascending=False).tolist() == infants.tolist()
    row = built.row("infant_mortality", "registry", **WHOLE, cause="Sudden infant death syndrome", measure="infant")
    assert row.rate == approx(1000 * infants["R95"] / 12_100)


def test_the_infant_list_is_that_of_cdcs_export_whose_parents_equal_their_children(built, data):
    listed = causes.built_in("nchs_130_infant")
    assert sum(cause.is_marked for cause in listed) == 71
    export = wonder_table(data / "wonder/infants_130_2019.txt")
    theirs = {int(row[2][-3:]): row for row in export.itertuples(index=False)}
    for number, row in theirs.items():
        codes = icd.read_ranges(re.search(r"\(([^()]*)\)$", row[1])[1])
        assert (icd.joined(listed[number - 1].codes), listed[number - 1].is_marked) == (
            icd.joined(codes),
            row[1][0] == "#",
        )
    counted = built.rows("crude_rates", "infants").deaths.sort_values().tolist()
    assert counted[: len(theirs)] == sorted(row.Deaths for row in theirs.values())
    reference = pd.read_csv(data / "reference/nchs_130_infant.csv")
    for parent, children in reference.groupby("parent").recode130:
        # Each child that has no row has 0 to 9 deaths.
        shown = [theirs[child].Deaths for child in children if child in theirs]
        if parent in theirs:
            assert 0 <= theirs[parent].Deaths - sum(shown) <= 9 * (len(children) - len(shown))
    assert built.rows("checks", "infants").passed.all()


def test_firearm_deaths_divide_by_intent(built):
    found = built.rows("crude_rates", "registry", **WHOLE).set_index("cause").deaths
    listed = REGISTRY[REGISTRY.year == 2022].icd10.value_counts()
    intents = {"Suicide": "X74", "Homicide": "X95", "Unintentional": "W34", "Undetermined intent": "Y24"}
    assert [found[f"{intent}: Firearm"] for intent in intents] == [listed[code] for code in intents.values()]
    assert found["Any intent: Firearm"] == listed[list(intents.values())].sum()
    assert found["Unintentional: Motor vehicle traffic"] == listed["V892"] + listed["V031"]


def test_the_injury_matrix_has_cdcs_codes_and_counts_each_death_once(data):
    labels = wonder_table(data / "wonder/causes_113_1999_2020.txt")["ICD-10 113 Cause List"].unique()
    theirs = {icd.joined(icd.split_label(label)[1]) for label in labels}
    listed = {cause.name: cause for cause in causes.built_in("injury_matrix")}
    firearms = [f"{intent}: Firearm" for intent in ("Unintentional", "Suicide", "Homicide", "Undetermined intent")]
    others = [f"Unintentional: {name}" for name in ("Fall", "Drowning", "Poisoning")]
    for name in ["Unintentional injuries", "Suicide", "Homicide", "Undetermined intent", *firearms, *others]:
        assert icd.joined(listed[name].codes) in theirs, name
    cells = [cause.codes for cause in listed.values() if cause.is_marked]
    assert icd.breadth(sum(cells, ())) == sum(map(icd.breadth, cells))
    # The rest are codes that ICD-10 does not have.
    assert icd.without(listed["All injuries"].codes, sum(cells, ())) == icd.read_ranges(
        "U03.1-U03.8,W47-W48,Y35.8-Y35.9,Y87.3-Y87.9,Y89.2-Y89.8"
    )


def test_records_with_births_give_maternal_mortality(built):
    deaths = REGISTRY.query("year == 2022 and race == @BLACK").icd10.value_counts()
    rows = built.rows("maternal_mortality", "registry", period="2022", race_ethnicity=BLACK).set_index("measure")
    assert rows.deaths.to_dict() == {"maternal": deaths["O721"] + deaths["O994"], "late": deaths["O960"]}
    assert rows.rate["maternal"] == approx(1e5 * rows.deaths["maternal"] / 5900)
    pooled = built.ask("maternal_rate", period="2021-2022", dataset="registry").iloc[0]
    assert pooled.value == approx(1e5 * REGISTRY.icd10.isin(["O721", "O994"]).sum() / BIRTHS.births.sum())
    assert "Maternal deaths" not in set(built.rows("leading_causes", "registry").cause)
    with pytest.raises(LifegapError, match="cannot be divided by sex"):
        built.ask("maternal_rate", by="sex", dataset="registry")


def test_a_table_of_maternal_deaths_gives_it_too(built):
    assert built.row("maternal_mortality", "maternal", race_ethnicity="All").rate == approx(1e5 * 30 / 12_100)


def test_records_keep_their_exact_ages_beside_a_banded_population(built):
    ages = REGISTRY.query("year == 2022 and sex == 'Male'").age
    row = built.row("ages_at_death", "registry", **WHOLE | {"sex": "Male"}, cause="All")
    assert (row["mean"], row["median"]) == approx((ages.mean(), ages.median()))
    ages = REGISTRY.query("county in ('Ash', 'Box') and icd10 == 'X74' and age >= 18").age
    question = {"where": {"area": ["Ash", "Box"]}, "period": "2021-2022", "ages": "18+", "cause": "Suicide: Firearm"}
    asked = [
        built.ask(f"{name}_age_at_death", **question, dataset="registry").value.item() for name in ("mean", "median")
    ]
    assert asked == approx([ages.mean(), ages.median()])


def test_the_gap_in_lifespan_variation_is_the_difference_and_a_question_agrees(built):
    rows = built.rows("lifespan_variation", "registry", period="2022", area="All", race_ethnicity="All", age_from=0)
    own, theirs = (rows[rows.sex == sex].iloc[0] for sex in ("Female", "Male"))
    gap = built.row("lifespan_variation_gaps", "registry", **WHOLE | {"sex": "Female"}, statistic="e_dagger")
    margin = np.hypot(own.e_dagger_ci_upper - own.e_dagger, theirs.e_dagger_ci_upper - theirs.e_dagger)
    assert (gap.difference, gap.ci_upper - gap.difference) == approx((own.e_dagger - theirs.e_dagger, margin))
    asked = built.ask("lifespan_variation", where={"sex": "Female"}, versus="sex=Male", dataset="registry").iloc[0]
    assert (asked.value, asked.difference, asked.difference_ci_upper) == approx(
        (own.e_dagger, gap.difference, gap.ci_upper)
    )


def test_areas_get_a_smoothed_life_expectancy_with_a_rank(built):
    rows = built.rows("smoothed_life_expectancy", "tracts", dimension="area", age_from=0).set_index("area")
    framed = lifegap.smoothed_life_expectancy(TRACTS, "tract").set_index("tract")
    assert rows.years[framed.index].tolist() == approx(framed.years.tolist())
    assert rows.note_codes.str.contains("modelled").all()
    ranks = built.rows("area_ranks", "tracts", measure="smoothed_life_expectancy", dimension="area").set_index("area")
    assert ranks["rank"].to_dict() == rows.years.rank(ascending=False).to_dict()
    asked = built.ask("smoothed_life_expectancy", where={"area": "Tract 3"}, dataset="tracts").iloc[0]
    assert asked.value == rows.years["Tract 3"] and "modelled" in asked.note_codes


def test_a_score_is_cut_into_fifths_for_the_concentration_index(built):
    fifths = built.rows("groupings", "tracts").set_index("area").level
    assert [fifths[f"Tract {n}"][6] for n in range(20)] == list("11112222333344445555")
    summed = TRACTS.groupby([TRACTS.tract.map(fifths), "age"], sort=False)[["deaths", "population"]].sum()
    rates = np.array([by_hand.adjusted_rate(rows) for _, rows in summed.groupby(level=0)])
    aci = 0.2 * (2 * np.arange(0.1, 1, 0.2) - 1) @ rates
    found = built.rows("inequality_indices", "tracts", dimension="deprivation", measure="adjusted_rate").set_index(
        "statistic"
    )
    assert found.value[["aci", "rci"]].tolist() == approx([aci, aci / rates.mean()], rel=1e-4)
    asked = built.ask("rci", by="deprivation", dataset="tracts")
    assert (asked.value.item(), asked.ci_lower.item()) == approx((found.value["rci"], found.ci_lower["rci"]))
    assert asked.deaths.item() == TRACTS.deaths.sum()
    with pytest.raises(LifegapError, match="have no order"):
        built.ask("rci", by="area", dataset="tracts")


def test_whole_scores_are_cut_only_when_named(tmp_path):
    TRACTS.to_csv(tracts := tmp_path / "tracts.csv", index=False)
    SCORES.assign(deprivation=range(20)).to_csv(scores := tmp_path / "scores.csv", index=False)
    assert "score_suspected" in read(tracts, groupings=str(scores))[1]
    assert "Fifth 1 (lowest): 0 to 3, 20%" in read(tracts, groupings=str(scores), fifths="deprivation")[1]["fifths"]
    with pytest.raises(LifegapError, match="fifths names income"):
        read(tracts, groupings=str(scores), fifths="income")


def test_published_rates_have_a_concentration_index(built):
    row = built.row("inequality_indices", "published", statistic="aci", measure="adjusted_rate")
    # The first and the last third of the people weigh -2/9 and 2/9.
    assert (row.value, row.ci_upper - row.value) == approx((-300 * 2 / 9, 1.959964 * np.hypot(9, 8) * 2 / 9))


def test_unknown_ages_are_spread_in_figures_by_age_and_not_in_counts(built):
    men = UNAGED[UNAGED.sex == "Male"]
    factor, own = 1 + round(men.deaths.sum() / 4) / men.deaths.sum(), {"sex": "Male", "age_group": "All"}
    row = built.row("adjusted_rates", "spread", **own)
    plain = lifegap.adjusted_rate(men).iloc[0]
    assert (row.rate, row.se) == approx((factor * by_hand.adjusted_rate(men), factor * plain.se), rel=1e-5)
    assert row.note_codes == "ages_spread"
    years = built.row("life_expectancy", "spread", **own, age_from=0).years
    assert years == approx(by_hand.life_expectancy(men.deaths * factor, men.population))
    young = built.row("adjusted_rates", "spread", sex="Male", age_group="0-74")
    assert young.rate == approx(factor * lifegap.adjusted_rate(men, ages="0-74").rate.item())
    assert built.ask("adjusted_rate", where={"sex": "Male"}, dataset="spread").value.item() == approx(row.rate)
    assert built.rows("cells", "spread", **own).dropna(subset="age_from").deaths.sum() == men.deaths.sum()
    assert built.row("adjusted_rates", "spread", sex="Female", age_group="All").isna().note
    framed = pd.concat(
        [men, pd.DataFrame({"sex": ["Male"], "age": ["Unknown"], "deaths": [round(men.deaths.sum() / 4)]})]
    )
    assert lifegap.adjusted_rate(framed, unknown_ages="spread").rate.item() == approx(row.rate)


def test_a_cause_of_some_ages_is_asked_of_the_build(built):
    with pytest.raises(LifegapError, match="Add avoidable to the setting causes"):
        built.ask("deaths", cause="Preventable", dataset="tracts")


def test_half_deaths_are_published_only_with_both_their_parts(built):
    folder = built.path.parent / "published"
    assert main(["export", str(folder), "--format=parquet", f"--db={built.path}", "--dataset=registry"]) == 0

    def published(mart):
        return duckdb.read_parquet(str(folder / f"{mart}.parquet")).df()

    rows = published("crude_rates")
    shown = rows.pivot(index=["period", "area", "sex", "race_ethnicity"], columns="cause", values="deaths")
    for name in ("Preventable", "Treatable"):
        parts = shown[shown[name].notna()][[f"{name} only", "Both preventable and treatable"]]
        assert len(parts) > 10 and ((parts == 0) | (parts >= 10)).all(axis=None)
    maternal = published("maternal_mortality")
    assert maternal.rate.notna().any() and not maternal.deaths.between(1, 9).any()
    assert maternal[maternal.deaths.isna()].rate.isna().all()
    figures = {"lifespan_variation": "e_dagger", "ages_at_death": "mean", "smoothed_life_expectancy": "years"}
    for mart, column in figures.items():
        rows = published(mart).dropna(subset=column)
        rounded = rows[rows.note_codes.str.contains("rounded", na=False)][column]
        assert len(rounded) and (rounded.round(3) == rounded).all(), mart
