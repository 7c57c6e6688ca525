"""Ranks, smoothed rates, pictures and profiles, from the files to what is published."""

import json
import re
import shlex
from xml.etree import ElementTree

import docx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from audit.places import faults
from lifegap.cli import main
from lifegap.disclosure.policy import Policy
from lifegap.publish.releasing import Request, released
from support import ROOT, counts

POOL = "pages"
PAGE = (ROOT / "docs" / "places.md").read_text("utf-8")
VALIDATION = (ROOT / "docs" / "validation.md").read_text("utf-8")
HOW_TO = [shlex.split(line)[1:] for line in re.search(r"```sh\n(.*?)\n```", PAGE, re.DOTALL)[1].splitlines()]
SPREADS, RUNS = {"5%": 0.05, "25%": 0.25}, 20
MARKUP = "<b>$1 & $2</b>"
TOWNS = ["Ash", "Birch", "Cedar", "Dale", "Elm", "Fir", "Gorse", MARKUP]


def hidden(rows):
    return rows.assign(deaths=rows.deaths.astype(str).mask(rows.deaths.between(1, 9), "Suppressed"))


def simulated():
    """Synthetic. Each year is a run, with true ratios of its own."""
    rng, frames = np.random.default_rng(1), []
    for year, spread in enumerate(np.repeat(list(SPREADS.values()), RUNS), 1950):
        areas = pd.DataFrame({"area": [f"Area {n}" for n in range(60)], "size": np.geomspace(3, 300, 60)})
        areas["ratio"] = rng.lognormal(0, spread, 60)
        rows = areas.merge(pd.DataFrame({"age": ["0-44", "45-64", "65+"], "rate": [1e-4, 1e-3, 5e-3]}), how="cross")
        rows["population"] = (rows["size"] / 6.1e-3).round()
        frames.append(
            rows.assign(year=year, spread=spread, deaths=rng.poisson(rows.population * rows.rate * rows.ratio))
        )
    return pd.concat(frames)


def towns(small):
    """Synthetic. Ash and Birch are withheld, and only their deaths differ between two datasets."""
    deaths = [*small, 30, 55, 71, 140, 90, 210]
    rows = pd.DataFrame(
        {"area": TOWNS, "deaths": deaths, "population": [900, 1200, 5000, 6000, 9000, 11000, 14000, 20000]}
    )
    return {"files": rows.assign(year=2020), "flat": "area", "cause": "Something"}


def datasets(folder, data):
    michigan = pd.read_csv(data / "places" / "michigan_heart_attacks.csv").rename(columns={"group": "age"})
    runs = simulated()[["year", "area", "age", "deaths", "population"]]
    sexes = counts(1, 150, lambda area, **_: 1 + area % 3 / 4, area=range(1, 21), sex=["Female", "Male"])
    sexes["area"] = "Area " + sexes.area.astype(str)
    regions = pd.DataFrame({"area": TOWNS, "region": ["North"] * 4 + ["South"] * 4})
    large = counts(2, 20_000, lambda area, **_: 1.5 if area == "Ash" else 1, area=TOWNS, year=[2019, 2020, 2021])
    caused = [
        large.assign(cause=c, deaths=(large.deaths * s).round())
        for c, s in (("Cancer", 0.2), ("Heart", 0.3), ("Other causes", 0.4))
    ]
    published = pd.DataFrame(
        {
            "county": ["Delaware", "Kent", "New Castle", "Sussex"],
            "age_adjusted_rate": [800, 900, 790, 700],
            "standard_error": 8,
        }
    )
    listed = {
        "michigan": {"files": michigan, "cause": "Heart attack"},
        "michigan_hidden": {"files": hidden(michigan), "cause": "Heart attack"},
        "Plain": {"files": runs, "flat": "area", "run": "all", "cause": "Something"},
        "1-9 hidden": {"files": hidden(runs), "flat": "area", "run": "all", "cause": "Something"},
        "sexes": {"files": sexes, "flat": "area"},
        "sexes_hidden": {"files": hidden(sexes), "flat": "area"},
        "towns": towns([2, 8]),
        "towns_otherwise": towns([9, 1]),
        "large": {"files": pd.concat([large.assign(cause="All"), *caused]), "groupings": regions, "flat": "area"},
        "published": {"files": published},
        "alike": {"files": pd.DataFrame({"area": TOWNS, "deaths": 50, "population": 5000}), "flat": "area"},
    }
    quick = {"skip": ["risk_scores", "bounds", "pairs", "decomposition", "joinpoints"]}
    return {name: each | quick for name, each in listed.items()}


def test_michigan_matches_r_and_beats_its_true_counts_when_they_are_hidden(built, data):
    key = pd.read_csv(data / "places" / "michigan_1988_expected.csv", dtype={"county": str}).set_index("county")
    ours, blind = (
        built.rows("smoothed_rates", name, period="1988").set_index("area").loc[key.index]
        for name in ("michigan", "michigan_hidden")
    )
    np.testing.assert_allclose(ours[["smr", "expected"]], key[["nb_posterior_mean", "expected"]], atol=1e-6)
    whole = built.row("adjusted_rates", "michigan", period="1988", area="All").rate
    np.testing.assert_allclose(ours.rate, key.nb_posterior_mean * whole, rtol=1e-6)
    np.testing.assert_allclose(blind.parent_rate, whole, rtol=0.01)
    assert all("modelled" in codes for codes in ours.note_codes)

    rows = pd.read_csv(data / "places" / "michigan_heart_attacks.csv", dtype={"county": str}).query("year < 1988")
    state = rows.groupby(["year", "group"])[["deaths", "population"]].transform("sum")
    before = rows.assign(expected=rows.population * state.deaths / state.population).groupby("county").sum()
    errors = [
        np.sqrt(((each - before.deaths / before.expected) ** 2).mean())
        for each in (key.observed / key.expected, ours.smr, blind.smr)
    ]
    assert errors[2] < errors[0]
    assert f"| {' | '.join(f'{each:.3f}' for each in errors)} |" in VALIDATION


def test_against_the_parent_is_by_exact_limits(built, data):
    key = pd.read_csv(data / "places" / "michigan_1988_expected.csv", dtype={"county": str}).set_index("county")
    ours = built.rows("area_ranks", "michigan", period="1988", measure="adjusted_rate").set_index("area").loc[key.index]
    for column, tail in (("against_parent", 0.025), ("against_parent_998", 0.001)):
        sides = [
            stats.poisson.sf(key.observed - 1, key.expected) < tail,
            stats.poisson.cdf(key.observed, key.expected) < tail,
        ]
        assert list(ours[column]) == list(np.select(sides, ["higher", "lower"], "unclear"))
    assert list(ours["rank"]) == list(ours.value.rank(ascending=False))


def test_a_single_rank_never_rests_on_a_guess_at_hidden_counts(built):
    rows = built.rows("area_ranks", "michigan_hidden", period="1979", measure="adjusted_rate")
    ranged = rows[rows.value.isna()]
    is_clear = [
        pd.notna(each) and not (ranged.value_min.le(each) & ranged.value_max.ge(each)).any() for each in rows.value
    ]
    assert list(rows["rank"].notna()) == is_clear
    assert (len(ranged) > 0, rows.rank_lower.notna().all()) == (True, True)


def ranks_of_draws(rows, rng):
    """The usual method: each figure from its gamma distribution, at a random place in its hidden range."""
    mean = rng.uniform(rows.value_min, rows.value_max, (300, len(rows))) + 1e-9
    error = ((rows.ci_upper - rows.value_max + rows.value_min - rows.ci_lower) / 3.92).to_numpy()
    draws = stats.rankdata(-rng.gamma((mean / error) ** 2, error**2 / mean), axis=1)
    return rows.true_rank.between(*np.quantile(draws, [0.025, 0.975], axis=0))


def test_the_intervals_hold_as_often_as_the_manual_says(built):
    truth = simulated().assign(
        period=lambda rows: rows.year.astype(str), mean=lambda rows: rows.population * rows.ratio
    )
    truth = truth.groupby(["period", "area", "spread", "ratio"], as_index=False)[["mean", "population"]].sum()
    truth["true_rank"] = truth.groupby("period").ratio.rank(ascending=False)
    whole = truth.groupby("period")[["mean", "population"]].transform("sum")
    truth["true_smr"] = truth.ratio * whole.population / whole["mean"]
    lines, rng = [], np.random.default_rng(2)
    for words, spread in SPREADS.items():
        for name in ("Plain", "1-9 hidden"):
            own = truth[truth.spread == spread]
            smoothed = own.merge(built.rows("smoothed_rates", name))
            ranks = own.merge(built.rows("area_ranks", name, measure="adjusted_rate"))
            assert len(smoothed) == len(ranks) == 60 * RUNS
            shares = []
            for rows, covers in (
                (smoothed, smoothed.true_smr.between(smoothed.smr_ci_lower, smoothed.smr_ci_upper)),
                (ranks, ranks.true_rank.between(ranks.rank_lower, ranks.rank_upper)),
            ):
                assert covers.mean() >= 0.9
                shares += [covers.mean(), covers[~rows.true_rank.between(4, 57)].mean()]
            shares.append(np.mean([ranks_of_draws(rows, rng) for _, rows in ranks.groupby("period")]))
            lines.append(f"| {words} | {name} | {' | '.join(f'{each:.0%}' for each in shares)} |")
    assert "\n".join(lines) in VALIDATION, "\n".join(lines)


def test_a_total_over_hidden_sexes_is_smoothed_from_those_and_not_from_their_sum(built):
    true, blind = (built.rows("smoothed_rates", name, sex="All") for name in ("sexes", "sexes_hidden"))
    # Mid-range counts would be 23% too high.
    assert blind.rate.mean() == pytest.approx(true.rate.mean(), rel=0.1)
    assert not blind.note_codes.str.contains("doubtful").any()


def test_too_few_areas_and_no_spread_are_said(built):
    regions = built.rows("smoothed_rates", "large", dimension="region")
    assert regions.rate.isna().all()
    assert set(regions.note_codes) == {"too_few_areas"}
    alike = built.rows("smoothed_rates", "alike")
    assert alike.note_codes.str.contains("no_spread").all()
    assert list(alike.rate) == pytest.approx([1000] * 8)
    assert (alike.ci_lower < 950).all()


def test_published_rates_are_ranked_within_their_state_and_not_beside_it(built):
    rows = built.rows("area_ranks", "published", measure="adjusted_rate")
    assert rows[["area", "parent", "rank", "against_parent"]].to_numpy().tolist() == [
        ["Kent", "Delaware", 1, "higher"],
        ["New Castle", "Delaware", 2, "unclear"],
        ["Sussex", "Delaware", 3, "lower"],
    ]
    assert built.rows("smoothed_rates", "published").rate.isna().all()


def test_a_planted_area_is_ranked_first_by_rates_and_last_by_life(built):
    rows = built.rows("area_ranks", "large", area="Ash", period="2021", cause="All").set_index("measure")
    assert rows[["rank", "rank_lower", "rank_upper", "against_parent"]].T.to_dict("list") == {
        "adjusted_rate": [1, 1, 1, "higher"],
        "life_expectancy": [8, 8, 8, "lower"],
        "smoothed_life_expectancy": [8, 8, 8, "lower"],
        "ypll_rate": [1, 1, 1, "higher"],
    }
    north = built.row("area_ranks", "large", region="North", period="2021", cause="All", measure="adjusted_rate")
    assert (north["rank"], north.areas, north.parent) == (1, 2, "All")


@pytest.mark.parametrize("rule", [Policy(), Policy(exact=True), Policy(strict=True)])
def test_what_is_published_is_the_same_whatever_the_withheld_counts(built, rule):
    with released(Request(built.path, rule, datasets=["towns", "towns_otherwise"])) as release:
        for table in ("area_ranks", "smoothed_rates"):
            query = f"select * exclude (dataset) from {table} where dataset = ? order by all"
            one, other = (release.con.execute(query, [name]).df() for name in release.datasets)
            pd.testing.assert_frame_equal(one, other)
            assert set(one.area[one.smr.notna()]) == set(TOWNS[2:])
            one, other = (built.query(query, [name]).query("area not in ('Ash', 'Birch')") for name in release.datasets)
            assert not one.equals(other)


def test_the_audit_passes_the_export_and_fails_the_warehouses_own_tables(built, tmp_path):
    assert main(["export", str(tmp_path), "--db", str(built.path), "--dataset", "michigan", "--dataset", "towns"]) == 0
    assert faults(built.path, tmp_path) == []
    for table in ("area_ranks", "smoothed_rates"):
        built.query(f"copy (from {table} where dataset = 'michigan') to '{tmp_path / table}.parquet'")
    found = " ".join(faults(built.path, tmp_path))
    assert "the ranks by adjusted_rate" in found
    assert "the smoothed rates depend" in found


def words_of(svg):
    return " ".join(each.text for each in ElementTree.parse(svg).iter("{http://www.w3.org/2000/svg}text"))


def test_the_how_to(built, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert len(built.query(HOW_TO[1][1].replace(" where ", " where dataset = 'michigan' and "))) == 83
    for arguments in HOW_TO[2:]:
        assert main([*arguments, "--db", str(built.path), "--dataset", "michigan"]) == 0
    assert all((tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG") for name in ("rates", "ranks", "funnel"))
    assert words_of("smoothed.svg").count("odelled") == 2
    headings = [each.text for each in docx.Document("profiles.docx").paragraphs if each.style.name == "Heading 1"]
    assert len(headings) == 83
    assert "Alcona County, MI" in headings[0]


def test_a_maps_classes_are_the_same_in_every_period_and_doubt_has_its_own_look(built, tmp_path):
    keys = []
    for period in ("1979", "1988"):
        arguments = ["--dataset", "michigan_hidden", "--period", period, "--no-suppress"]
        path = tmp_path / f"{period}.svg"
        assert main(["map", "-o", str(path), "--db", str(built.path), *arguments]) == 0
        keys.append(re.findall(r"\d+ to under \d+", words_of(path)))
        assert "Some counts or causes not known" in words_of(path)
    assert keys[0] == keys[1] != []


def test_the_users_outlines_and_labels(built, tmp_path, capsys):
    features = [
        {"properties": {"n": n, "NAME": name.upper()}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
        for n, name in enumerate([*TOWNS[1:], "Holly"])
        for ring in [[[n, 50], [n + 1, 50], [n + 1, 51], [n, 50]]]
    ]
    (tmp_path / "towns.geojson").write_text(json.dumps({"features": features}), "utf-8-sig")
    command = ["map", "-o", str(tmp_path / "a.svg"), "--db", str(built.path), "--dataset", "towns"]
    assert main(command) == 1
    assert "--geojson" in capsys.readouterr().err
    assert main([*command, "--geojson", str(tmp_path / "towns.geojson")]) == 0
    assert "not drawn: Ash.\nOutlines with no data: HOLLY." in capsys.readouterr().out
    assert "Withheld" in words_of(tmp_path / "a.svg")
    assert main([*command, "--kind", "ranks"]) == 0
    assert MARKUP in words_of(tmp_path / "a.svg")


def test_a_profile_has_the_area_beside_its_region_and_the_whole(built, tmp_path):
    path = tmp_path / "ash.docx"
    assert (
        main(["tables", "-o", str(path), "--db", str(built.path), "--dataset", "large", "--profile", "ash", "--exact"])
        == 0
    )
    headline, ranks, trend, causes = (
        {row.cells[0].text: [cell.text for cell in row.cells[1:]] for row in table.rows}
        for table in docx.Document(path).tables
    )
    places = [("Ash", "All"), ("All", "North"), ("All", "All")]
    rates = [built.row("adjusted_rates", "large", period="2021", cause="All", area=a, region=r).rate for a, r in places]
    assert [headline["Adjusted rate"][n] for n in (0, 2, 3)] == [f"{each:,.1f}" for each in rates]
    assert ranks["Adjusted rate"] == ["1", "1–1", "8", "Higher"]
    assert trend["2021"][1::2] == [f"{rates[0]:,.1f}", f"{rates[2]:,.1f}"]
    assert list(causes)[-3:] == ["All causes", "Heart", "Cancer"]
