"""Lifespan variation, the ages at death and the indices of inequality from frames, against keys and plain pandas."""

from itertools import pairwise, product

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import lifegap
from support import counts

STATISTICS = {"e_dagger": "edagger", "sd": "sd", "gini": "gini_age_at_death", "iqr": "iqr", "median_age": "median"}
STARTS = np.array([0, 1, *range(5, 101, 5)])
LABELS = ["0", *(f"{a}-{b - 1}" for a, b in pairwise(STARTS[1:])), "100+"]
MIDDLES = np.array([0.3, 3, *(STARTS[2:] + 2.5)])
RATES = 0.005 * (MIDDLES < 1) + 0.0004 + 1 / (1 + np.exp(10.3 - 0.098 * MIDDLES))
SHARES = np.diff(STARTS, append=103) * np.exp(-((MIDDLES / 80) ** 7)) / 75


def banded(people, deaths=None, **labels):
    deaths = people * SHARES * RATES if deaths is None else deaths
    return pd.DataFrame({**labels, "age": LABELS, "deaths": deaths, "population": people * SHARES})


# The key has the table's own ax. Chiang's table takes half of each band, which matters little in single years.
@pytest.mark.parametrize(("table", "within"), [("single", 0.0004), ("abridged", 0.011)])
def test_lifespan_variation_is_that_of_lifeineq(data, table, within):
    given, key = (pd.read_csv(data / f"keys/lifespan/can_f_{table}_{end}.csv") for end in ("input", "expected"))
    found = lifegap.lifespan_variation(given, last_age="open").set_index("age_from")
    for age, (ours, theirs) in product([0, 65], STATISTICS.items()):
        if not np.isnan(expected := key.set_index("age").loc[age, theirs]):
            assert found.loc[age, ours] == approx(expected, rel=within), (age, ours)


@pytest.mark.parametrize("year", [1960, 1990, 2016])
def test_a_table_that_closes_at_85_keeps_the_spread_above_it(data, year):
    rows = pd.read_csv(data / "hmd/bltper_1x1.txt", sep=r"\s+", skiprows=2).query("Year == @year")
    whole = pd.DataFrame({"age": rows.Age.replace(110, "110+"), "deaths": rows.dx * 10, "population": rows.Lx * 10})
    full, cut = (lifegap.lifespan_variation(whole, open_age=age).iloc[0] for age in (105, 85))
    assert (cut.e_dagger, cut.sd, cut.gini) == approx((full.e_dagger, full.sd, full.gini), rel=0.005)
    assert "open_band_modelled" in cut.note_codes
    if year == 2016:
        assert np.isnan([cut.iqr, cut.modal_age]).all() and "in_open_band" in cut.note_codes
        assert cut.median_age == approx(full.median_age, abs=0.05)
        assert full.modal_age == approx(rows.dx.to_numpy()[10:].argmax() + 10.5, abs=0.5)


def test_the_errors_are_those_of_the_delta_method():
    """Each band's deaths are moved by hand, and have Chiang's binomial variance."""
    base = banded(200_000)
    moved = [banded(200_000, base.deaths * (1 + 0.001 * (np.arange(len(base)) == n)), area=f"b{n}") for n in base.index]
    found = lifegap.lifespan_variation([pd.concat([base.assign(area="base"), *moved])], "area", flat=["area"])
    found = found[found.age_from == 0].set_index("area")
    dying = lifegap.life_table(base).qx.to_numpy()
    variances = base.deaths.to_numpy() * np.append(1 - dying[:-1], 1)
    for name in STATISTICS:
        slopes = (found.loc[[f"b{n}" for n in base.index], name] - found.loc["base", name]) / (
            0.001 * base.deaths.values
        )
        margin = found.loc["base", f"{name}_ci_upper"] - found.loc["base", name]
        assert margin == approx(1.96 * np.sqrt(slopes**2 @ variances), rel=0.1), name


def test_hidden_counts_give_ranges_that_hold_every_choice_of_them():
    deaths, hidden = np.round(banded(60_000).deaths.to_numpy()) + 10, [0, 5, 20]
    choices = []
    for number, values in enumerate(product([1, 9], repeat=3)):
        deaths[hidden] = values
        choices.append(banded(60_000, deaths.copy(), area=f"c{number}"))
    shown = choices[0].assign(deaths=np.where(np.isin(range(len(deaths)), hidden), "Suppressed", deaths.astype(str)))
    for function, names in ((lifegap.lifespan_variation, STATISTICS), (lifegap.ages_at_death, ["mean", "median"])):
        every, found = function(pd.concat(choices), "area", flat=["area"]), function(shown).iloc[0]
        every = every[every.age_from == 0] if "age_from" in every else every
        for name in names:
            assert (found[f"{name}_min"], found[f"{name}_max"]) == approx((every[name].min(), every[name].max())), name


def test_ages_that_end_or_are_coarse_give_no_spread():
    rows = banded(200_000)
    for settings in ({"ages": "0-84"}, {"open_age": 65}):
        found = lifegap.lifespan_variation(rows, **settings).iloc[0]
        assert np.isnan(found.e_dagger) and "ages_too_coarse" in found.note_codes


@pytest.mark.parametrize("size", [41, 400])
def test_the_ages_at_death_are_those_of_pandas(size):
    rng = np.random.default_rng(size)
    listed = pd.DataFrame({"id": range(1, size + 1), "year": 2020, "age": (99 * rng.beta(5, 2, size)).astype(int)})
    found = lifegap.ages_at_death(listed).iloc[0]
    assert (found["mean"], found["median"]) == approx((listed.age.mean(), listed.age.median()))
    assert found.mean_ci_upper - found["mean"] == approx(1.96 * listed.age.sem(), rel=0.04)


def test_an_open_band_with_many_deaths_leaves_the_median_and_no_mean():
    rows = pd.DataFrame({"age": ["60-64", "65-74", "75-84", "85+"], "deaths": [100, 100, 200, 201]})
    found = lifegap.ages_at_death(rows).iloc[0]
    # The 301st death is the 101st of the 200 that lie evenly over 75 to 84.
    assert found["median"] == 80 and np.isnan(found["mean"]) and "in_open_band" in found.note_codes


def test_the_concentration_index_is_that_of_heat(data):
    given = pd.read_csv(data / "keys/concentration/who_sample_input.csv")
    key = pd.read_csv(data / "keys/concentration/who_sample_expected_sampling_se.csv", index_col="measure")
    found = lifegap.inequality_indices(given, "subgroup").set_index("statistic")
    assert found.loc[key.index, ["value", "se", "ci_lower", "ci_upper"]].to_numpy() == approx(key.to_numpy(), rel=1e-8)
    shares = given.population / given.population.sum()
    assert found.value["mld"] == approx(shares @ np.log(shares @ given.estimate / given.estimate))


def test_the_order_of_the_levels_gives_the_sign():
    rows = counts(
        2, district=["Poor", "Middle", "Rich"], risk=lambda district: {"Poor": 1.5, "Middle": 1.2}.get(district, 1)
    )
    rising, falling, none = (
        lifegap.inequality_indices(rows, "district", order=order).set_index("statistic").value
        for order in (["Rich", "Middle", "Poor"], ["Poor", "Middle", "Rich"], None)
    )
    assert rising["rci"] > 0 and rising["rci"] == approx(-falling["rci"]) and rising["mld"] == approx(none["mld"])
    with pytest.raises(lifegap.LifegapError, match="lacks Poor"):
        lifegap.inequality_indices(rows, "district", order=["Rich", "Middle"])


def test_maternal_deaths_are_per_live_birth():
    # NCHS's figures for 2019 (Hoyert 2021): 44.0 and 17.9.
    rows = pd.DataFrame({"race": ["Black", "White"], "deaths": [241, 343], "births": [548_075, 1_915_912]})
    found = lifegap.maternal_mortality(rows, "race")
    assert found.rate.round(1).tolist() == [44.0, 17.9] and found.note.isna().all()


def test_each_new_result_is_drawn():
    rows = counts(3, county=["Ash", "Box", "Cedar"])
    results = [f(rows, "county") for f in (lifegap.lifespan_variation, lifegap.smoothed_life_expectancy)]
    results += [
        lifegap.ages_at_death(banded(60_000)),
        lifegap.inequality_indices(rows, "county", order=rows.county.unique()),
    ]
    assert all(lifegap.draw(each).axes[0].has_data() for each in results)
