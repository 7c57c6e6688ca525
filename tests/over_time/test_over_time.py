"""Joinpoints and excess deaths from the files to what is published."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest

import reports
from lifegap import config
from lifegap.cli import main
from lifegap.errors import LifegapError
from lifegap.publish.releasing import Request, released
from lifegap.settings import File
from lifegap.terminal import summary
from support import BLACK, ROOT, WHITE, counts

POOL = "pages"
STATES = ["Massachusetts", "Texas", "Vermont"]
CHANGE = ["annual_percent_change", "ci_lower", "ci_upper"]


def how_to(page):
    """The build's flags as settings, and the query."""
    text = (ROOT / "docs" / page).read_text("utf-8")
    build, query, _ = map(shlex.split, re.search(r"```sh\n(.*?)\n```", text, re.DOTALL)[1].splitlines())
    return {flag[2:].replace("-", "_"): value for flag, value in zip(build[3::2], build[4::2], strict=True)}, query[2]


def bent(year, race, **_):
    """Falls 2% a year. For Black people it rises 4% a year from 2012. 2020 is 20% higher."""
    return (
        0.98 ** (year - 2000) * (1.04 / 0.98) ** (max(0, year - 2012) * (race == BLACK)) * (1.2 if year == 2020 else 1)
    )


def months():
    """Synthetic: 100 deaths a day in Large, 150 in April 2020, and a few a month in Small. The last is cut short."""
    starts = pd.date_range("2015-01-01", "2021-03-01", freq="MS")
    ends = (starts + pd.offsets.MonthEnd()).where(starts < "2021-03-01", pd.Timestamp("2021-03-10"))
    dates = pd.DataFrame({"start date": starts.date, "end date": ends.date})
    large = ((ends - starts).days + 1) * np.where(starts == "2020-04-01", 150, 100)
    deaths = {"Large": large, "Middle": large // 2, "Small": np.random.default_rng(1).poisson(6, len(starts))}
    return pd.concat(dates.assign(area=area, deaths=each) for area, each in deaths.items())


def datasets(folder, data):
    overdose, time = data / "wonder" / "overdose_by_state_cdc_adjusted.txt", data / "time"
    years = counts(1, 3_000_000, bent, year=range(2000, 2021), race=[BLACK, WHITE])
    gap = counts(
        2, 100_000, lambda year, area: (year, area) != (2004, "Dale"), year=range(2000, 2010), area=["Dale", "Hill"]
    )
    listed = {
        **{
            f"overdose_{k}": {"files": overdose, "trend_years": "1999-2019", "joinpoints": k, "match_joinpoint": True}
            for k in range(4)
        },
        "overdose": {"files": overdose, **how_to("trends.md")[0]},
        "states": {
            "files": pd.read_csv(time / "states_weekly.csv").query("state in @STATES"),
            "baseline": ["2017-01..2017-12-09", "2018-01-14..2019"],
        },
        "countries": {"files": time / "three_countries.csv", "baseline_trend": "held", **how_to("excess.md")[0]},
        "bent": {"files": years, "trend_leave_out": 2020, "baseline": "2013-2019"},
        "pooled": {"files": years, "pool": 3},
        "short": {"files": years.query("year > 2015"), "baseline": "2014-2017"},
        "outside": {"files": years.query("year > 2015"), "baseline": "2005-2009"},
        "gap": {"files": gap, "confirm": "low_rates"},
        "months": {"files": months(), "baseline": "2015-2019", "flat": "area"},
    }
    quick = {"skip": ["risk_scores", "bounds", "pairs", "decomposition"]}
    return {name: each | quick for name, each in listed.items()}


def test_each_state_has_ncis_segments_from_the_export_as_downloaded(built, data):
    def key(name):
        # The export has no adjusted rate for the nation in any one year.
        return pd.read_csv(data / "time" / f"overdose_joinpoint_{name}.txt", sep=";").query("state != 'US'")

    def ours(table):
        return built.query(
            f"select *, area as state, joinpoints as Model from {table}"
            " where dataset = 'overdose_' || joinpoints and measure = 'adjusted_rate'"
        )

    segments = ours("trend_segments").assign(Segment=lambda rows: rows.pop("segment") - 1)
    rows = key("apc").merge(key("modelestimates")).merge(segments)
    assert (len(rows), rows.state.nunique()) == (len(key("apc")), 49)
    years = ["Segment Start", "Segment End", "Joinpoint 95% LCL", "Joinpoint 95% UCL"]
    np.testing.assert_array_equal(rows.filter(like="year_").astype(float), rows[years])
    np.testing.assert_allclose(rows[CHANGE], rows[["APC", "APC 95% LCL", "APC 95% UCL"]], atol=0.00051, rtol=0)
    rows = key("aapc").rename(columns={"Joinpoint Model": "Model"}).merge(ours("trends"))
    assert len(rows) == 49
    expected = rows[["AAPC", "AAPC C.I. Low", "AAPC C.I. High"]]
    np.testing.assert_allclose(rows.filter(like="average_"), expected, atol=0.00051, rtol=0)


def test_a_planted_turn_is_found_in_rates_and_ratios(built):
    rows = built.rows("trend_segments", "bent", race_ethnicity=BLACK).sort_values("segment")
    for measure, changes in {"adjusted_rate": [-2, 4], "ypll_rate": [-2, 4], "adjusted_rate_ratio": [0, 6.12]}.items():
        own = rows[rows.measure == measure]
        assert (list(own.year_from), list(own.year_to)) == ([2000, 2012], [2012, 2019])
        assert list(own.annual_percent_change) == pytest.approx(changes, abs=0.15)
    assert "trend_turned" in built.row("trends", "bent", race_ethnicity=BLACK, measure="adjusted_rate").note_codes


def test_a_year_that_is_left_out_is_still_shown(built):
    row = built.row("trend_points", "bent", period="2020", race_ethnicity=WHITE, measure="adjusted_rate")
    assert row.is_left_out
    assert row.observed / row.fitted == pytest.approx(1.2, abs=0.01)


@pytest.mark.parametrize(
    ("dataset", "where", "code", "is_fitted"),
    [
        ("short", {"race_ethnicity": BLACK}, "joinpoints_limited", True),
        ("bent", {"race_ethnicity": WHITE}, "left_out", True),
        ("pooled", {"race_ethnicity": WHITE}, "pooled_windows", True),
        ("gap", {"area": "Dale"}, "no_deaths", False),
    ],
)
def test_an_awkward_series_says_what_was_done(built, dataset, where, code, is_fitted):
    row = built.row("trend_segments", dataset, measure="adjusted_rate", segment=1, **where)
    assert code in row.note_codes.split()
    assert pd.notna(row.annual_percent_change) == is_fitted


def test_weeks_with_a_population_agree_with_excessmort(built, data):
    key = pd.read_csv(data / "time" / "states_weekly_expected.csv", parse_dates=["date"])
    ours = built.rows("excess_mortality", "states", span="period")
    rows = key.merge(ours, left_on=["state", "date"], right_on=["area", "ends_on"], suffixes=("_key", ""))
    assert len(rows) == len(key)
    assert list(rows.is_baseline) == list(~rows.excluded)
    np.testing.assert_allclose(rows[["expected", "dispersion"]], rows[["expected_key", "dispersion_key"]], rtol=1e-5)
    variance = rows.dispersion_key * rows.expected_key + (rows.expected_key * rows.log_expected_se) ** 2
    np.testing.assert_allclose(rows.se**2, variance, rtol=1e-5)


def test_counts_alone_give_the_published_excess(built, data):
    for key in pd.read_csv(data / "time" / "three_countries_expected.csv").itertuples():
        row = built.row("excess_mortality", "countries", area=key.country, span="whole")
        assert row.excess == pytest.approx(key.excess, abs=key.se / 10)
        assert row.se == pytest.approx(key.se, rel=0.01)
    assert (
        "week_53"
        in built.row("excess_mortality", "countries", area="United States", span="year", period="2020").note_codes
    )


def test_a_planted_excess_by_year_and_age(built):
    row = built.row("excess_mortality", "bent", race_ethnicity=WHITE, span="whole")
    assert (row.baseline_method, row.baseline) == ("quasi-Poisson by age", "2013-2019")
    assert row.percent == pytest.approx(20, abs=1)


def test_a_leap_day_is_no_excess_and_a_cut_month_is_in_no_sum(built):
    rows = built.rows("excess_mortality", "months", area="Large")
    assert rows[rows.period == "2020-02"].excess.item() == pytest.approx(0, abs=1e-6)
    whole, partial = (rows[rows.span == span].iloc[0] for span in ("whole", "partial"))
    assert (whole.periods, whole.excess) == (14, pytest.approx(30 * 50))
    assert "partial_left_out" in whole.note_codes
    assert (partial.observed, pd.isna(partial.expected)) == (1000, True)


def test_a_short_or_absent_baseline_names_the_years_there_are(built):
    short, outside = built.issues("short"), built.issues("outside")
    assert "lacks 2014, 2015. The data has 2016 to 2020" in short["baseline_outside_data"]
    assert "only 2016, 2017" in short["short_baseline"]
    assert "The data has 2016 to 2020" in outside["baseline_outside_data"]
    assert built.rows("excess_mortality", "outside").expected.isna().all()


def test_a_withheld_month_takes_its_groups_series_and_a_complements(built):
    with released(Request(built.path, datasets=["months"])) as release:
        rows = release.con.sql("from excess_mortality").df()
    shown = rows.groupby("area")[["observed", "observed_min", "expected", "excess", "se", "dispersion"]].count()
    assert not shown.loc["Small"].any()
    assert (shown.observed > 0).sum() == 2


def test_the_summary_has_a_sentence_for_each(built, capsys):
    summary.show(built.path, ["bent"])
    text = " ".join(capsys.readouterr().out.split())
    assert re.search(r"Trend: the adjusted rate fell 2\.0% a year \(.*?\) from 2000 to 201\d; rose", text)
    assert f"{built.row('excess_mortality', 'bent', race_ethnicity='All', span='whole').excess:,.0f} (" in text


@pytest.mark.parametrize(("page", "dataset"), [("trends.md", "overdose"), ("excess.md", "countries")])
def test_the_how_tos_queries_and_tables_agree(built, tmp_path, page, dataset):
    rows = built.query(how_to(page)[1].replace(" where ", f" where dataset = '{dataset}' and "))
    assert (
        main(["tables", "-o", str(tmp_path / "a.html"), "--db", str(built.path), "--dataset", dataset, "--exact"]) == 0
    )
    figures = (
        [f"{each:,.0f}" for each in rows.excess] if "excess" in rows else [f"{each:.1f}" for each in rows[CHANGE[0]]]
    )
    assert len(figures) > 1
    text = (tmp_path / "a.html").read_text("utf-8").replace("−", "-")
    assert all(f">{each}<" in text for each in figures)


@pytest.mark.parametrize("baseline", ["2019-2015", "last five", "2020-02-30..2021", "2020.."])
def test_a_baseline_that_is_no_span_is_refused(tmp_path, baseline):
    with pytest.raises(LifegapError, match="baseline"):
        config.datasets([File(tmp_path / "a.csv")], "a", {"baseline": baseline}, None)


def test_the_report_tells_the_turn_and_the_excess_as_modelled(built, tmp_path, opened):
    report = opened(reports.write(built, tmp_path / "site", "--dataset", "bent", "--dataset", "months"))
    report.go("bent", group__race_ethnicity=BLACK).walk()
    told = r"turned in 2012. It fell by (\S+)% a year .* to 2012, and then rose by (\S+)% a year .* from 2012 to 2019"
    assert [float(each) for each in re.search(told, report.said("trends")).groups()] == pytest.approx([2, 4], abs=0.15)
    assert report.csv("trends").query("Period == 2020")["Fitted: status"][BLACK] == "modelled"

    report.go("months", area="Large", period="2020-04").walk()
    april = built.row("excess_mortality", "months", area="Large", period="2020-04")
    assert f"{april.excess:,.0f} more deaths than expected in April 2020" in report.said("excess")
    cells = report.table("excess", "Observed")
    assert cells.Excess["April 2020"] == f"{reports.shown(april.excess, april.ci_lower, april.ci_upper, 0)} modelled"
    assert cells.Expected.iloc[-1] == "incomplete period"
    assert "withheld" in report.go("months", area="Small").said("excess")
