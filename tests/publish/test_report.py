"""The report as a reader meets it, in headless Chromium."""

import re
import shutil
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit
from xml.etree import ElementTree

import pandas as pd
import pytest

from lifegap import project
from lifegap.publish.releasing import Request, released
from publish.conftest import FORMULA, MARKUP, squares
from reports import shown, write
from support import BLACK, WHITE, Built, restructured

# The how-to's state has infants, and the tests of time have excess deaths.
SECTIONS = set(
    "overview rates causes life ypll ages areas trends gap decomposition structures inequality tree scores bounds"  # noqa: SIM905
    " changes lifespans checks sources".split()
)
ABSENCES = {row["code"]: row["absence"] for row in project.seed("note_codes")}
WHOLE = {"sex": "All", "race_ethnicity": "All"}


def published(built, dataset, query):
    with released(Request(built.path, datasets=[dataset])) as release:
        return release.con.execute(query).df()


def test_the_examples_fill_every_section_on_a_phone(opened, example_file, axe):
    report, seen = opened(example_file, width=360), set()
    report.page.get_by_text("Change period, cause or group").click()
    for dataset in report.options("dataset"):
        seen |= report.choose("dataset", dataset).walk()
        assert ("Synthetic data" in report.texts("header")[0]) == dataset.startswith("synthetic")
    assert seen == SECTIONS
    assert report.go("synthetic_censored").walk() >= {"areas", "bounds"}
    assert report.violations(axe) == []


def test_every_real_file_has_a_report(opened, real, real_site):
    report, seen = opened(real_site), set()
    assert report.options("dataset") == real.datasets()
    for dataset in real.datasets():
        seen |= report.go(dataset).walk(draws=dataset in ("covid", "san_diego", "black_white"))
        assert report.assert_one_judgement() > 0
        report.go(dataset, section="overview").walk(draws=False)
        assert report.texts("#overview figure"), dataset
        report.go(dataset, page="profile").walk(draws=False)
    assert seen >= SECTIONS


def test_sentences_tiles_charts_tables_and_downloads_have_the_tables_figures(opened, examples, example_file):
    report = opened(example_file).choose("dataset", "synthetic_years").choose("group.race_ethnicity", BLACK)
    for period, cause in (("2013", "Cancer"), ("2018", "All")):
        report.choose("period", period).choose("cause", cause)

        def row(table, period=period, cause=cause, **more):
            return examples.row(table, "synthetic_years", period=period, cause=cause, race_ethnicity=BLACK, **more)

        rate, ratio, ypll = row("adjusted_rates"), row("disparities", measure="adjusted_rate"), row("ypll")
        assert report.table("rates")["Adjusted rate"][BLACK] == shown(rate.rate, rate.ci_lower, rate.ci_upper)
        assert rate.rate in [x for trace in report.chart("rates") for x in trace["x"]]
        assert report.texts("[data-measure=ypll_rate] strong") == [f"{ypll.adjusted_rate:,.0f}"]
        assert report.texts("#rates .finding")[:2] == [
            f"Among {BLACK} people, the age-adjusted death rate was {rate.rate:,.1f} per 100,000"
            f" (95% interval {rate.ci_lower:,.1f} to {rate.ci_upper:,.1f}).",
            f"Among {BLACK} people, the age-adjusted death rate was {ratio.ratio:.2f} times that of {WHITE} people"
            f" (95% interval {ratio.ci_lower:.2f} to {ratio.ci_upper:.2f}).",
        ]
    gap, life = row("gaps"), row("life_expectancy", age_from=0)
    assert f"{gap.life_expectancy_gap:.2f} years shorter" in report.said("gap")
    assert f"was {gap.life_expectancy_gap:.2f} years" in report.said("decomposition")
    for section, name, column, expected in (
        ("rates", "", "Adjusted rate: upper limit", rate.ci_upper),
        ("rates", "multiple", "Adjusted ratio", ratio.ratio),
        ("life", "", "Years", life.years),
        ("ypll", "", "Years lost", ypll.ypll),
        ("gap", "GAP, at", "Years per 100,000", gap.gap),
    ):
        assert report.csv(section, name)[column][BLACK] == pytest.approx(expected, rel=1e-13)
    heart = row("leading_causes", cause="Heart disease", measure="deaths")
    assert f"was heart disease, with {heart.value:,.0f} deaths, or {heart.share:.1f}%" in report.said("causes")
    assert report.table("ages").query("Ages == '85+'").Rate[BLACK] == shown(
        *row("age_specific_rates", age_from=85)[["rate", "ci_lower", "ci_upper"]]
    )


def test_each_figure_of_the_papers_has_its_chart(opened, examples, example_file):
    report = opened(example_file).go("connecticut")
    standards = pd.DataFrame(project.seed("standard_populations")).astype({"age_from": int, "population": float})
    old, new = (
        (rows := standards.query("standard == @name")).query("age_from >= 85").population.sum() / rows.population.sum()
        for name in ("us1940", "us2000")
    )
    assert report.csv("structures", "other standards").iloc[-1, 0] == pytest.approx(100 * (old / new - 1))

    report.go("synthetic_years")
    assert len(report.table("ages", "over time")) == 11 * 8
    ratio = examples.row(
        "gap_benchmarks", "synthetic_years", period="2019", metric="gap", benchmark_cause="Cancer"
    ).ratio
    assert report.choose("gap.cause", "Cancer").table("gap", "Each gap").iloc[0, 2] == f"{ratio:.2f}"

    group = {"sex": "Male", "race_ethnicity": "Hispanic", "education": "University degree", "marital_status": "Married"}
    report.go("synthetic_groups")
    assert [len(report.table(*each)) for each in (("life", "every group"), ("decomposition", "Each group"))] == [54, 54]
    assert len(report.table("tree")) == 1 + 3 + 9 + 18 + 54
    spread = examples.rows("risk_score_spread", "synthetic_groups", model="cox").sort_values("rate_spread").cause
    assert list(report.table("scores", "by cause").index) == list(spread.replace("All", "All causes"))[::-1]
    for name, level in group.items():
        report.choose(f"score.{name}", level)
    score = examples.row("risk_scores", "synthetic_groups", cause="All", model="cox", **group).score
    life = examples.row("life_expectancy", "synthetic_groups", cause="All", age_from=30, **group).years
    told = rf"score of {shown(score, digits=0)} \(modelled\), .* risk of dying of .*males .* was {life:.1f} years"
    assert re.search(told, report.texts("#score")[0])
    assert " females " in report.choose("group.sex", "Female").texts("#score")[0].partition(" have ")[0]


def test_it_says_how_the_black_white_ratio_moved(opened, real, real_site):
    rows = real.rows("disparities", "black_white", sex="All", dimension="race_ethnicity", measure="adjusted_rate")
    ratios, report = rows.set_index("period").ratio, opened(real_site).go("black_white")
    said = r"fell from .*?(\d\.\d\d).*? in 1999 to .*?(\d\.\d\d).*? in 2019, and then rose to .*?(\d\.\d\d).*? in 2020"
    assert re.search(said, report.texts("#trends .finding")[-1]).groups() == tuple(
        f"{ratios[year]:.2f}" for year in ("1999", "2019", "2020")
    )
    assert "Reversed" in report.said("rates")


def test_ranges_and_few_deaths_look_different_everywhere(opened, real, real_site):
    report = opened(real_site).go("san_diego")
    assert f"totals are of {BLACK} and {WHITE} people only" in report.texts(".showing")[0]
    row = real.row("adjusted_rates", "san_diego", sex="All", race_ethnicity=BLACK)
    assert re.search(
        r"crude rate was between 0\.\d+ and 0\.\d+ .*\(some counts hidden\), .* between 1", report.said("rates")
    )
    assert report.table("rates")["Adjusted rate"][BLACK] == (
        f"{row.rate_min:,.1f} to {row.rate_max:,.1f} ({row.ci_lower:,.1f} to {row.ci_upper:,.1f}) some counts hidden"
    )
    saved = report.csv("rates").loc[BLACK]
    assert pd.isna(saved["Adjusted rate"])
    assert (saved["Adjusted rate: least"], saved["Adjusted rate: status"]) == (
        pytest.approx(row.rate_min),
        "range; some counts hidden",
    )
    assert next(trace["line"]["width"] for trace in report.chart("rates") if trace["x"][:1] == [row.rate_min]) > 5

    report.go("covid", area="Vermont")
    assert "which leaves the difference uncertain" in report.said("rates")
    assert report.table("rates")["Adjusted rate"]["Hispanic"].endswith("unreliable")
    assert any("#fff" in trace.get("marker", {}).get("color", []) for trace in report.chart("rates"))
    assert "Unreliable" in report.texts("#rates .key")[0]
    deaths = real.row("crude_rates", "covid", area="Vermont", cause="COVID-19", **WHOLE).deaths
    assert f"too few deaths. Bounds need 500 deaths or more, and there were {deaths:.0f} (provisional)." in report.said(
        "bounds"
    )


def test_every_choice_of_the_covid_report_has_its_figure_or_its_reason(opened, real, real_site):
    rows = published(real, "covid", "from adjusted_rates").set_index(["area", "cause", "sex", "race_ethnicity"])
    visit = """async choices => {
        const main = document.querySelector("main");
        const found = [];
        for (const [area, cause] of choices) {
            const made = new Promise(done => {
                new MutationObserver((_, self) => done(self.disconnect())).observe(main, { childList: true });
            });
            location.hash = new URLSearchParams({ dataset: "covid", area, cause, section: "all" });
            await made;
            const silent = main.querySelectorAll("section:not(:has(figure, .lack, .tiles, #methods))").length;
            const lacks = [...main.querySelectorAll(".lack strong")].map(each => each.textContent);
            found.push([silent, lacks, main.querySelector(".tiles").textContent]);
        }
        return found;
    }"""
    every_group = """async groups => {
        const [{ View }, { amount }] = await Promise.all([import("#data/view.js"), import("#words/numbers.js")]);
        const found = [];
        for (const [area, cause, sex, race] of groups) {
            const choice = { dataset: "covid", area, cause, "group.sex": sex, "group.race_ethnicity": race };
            const view = await View.open(new Map(Object.entries(choice)));
            found.push(amount(view.measured(view.measures.adjusted_rate), 1));
        }
        return found;
    }"""

    def expected(row):
        if pd.isna(row.rate_min):
            return next(ABSENCES[code] for code in row.note_codes.split() if ABSENCES[code])
        return shown(row.rate) if pd.notna(row.rate) else f"{shown(row.rate_min)} to {shown(row.rate_max)}"

    report = opened(real_site).go("covid")
    choices = sorted({each[:2] for each in rows.index})
    assert len(choices) == 318
    for choice, (silent, lacks, tiles) in zip(choices, report.page.evaluate(visit, choices), strict=True):
        assert silent == 0
        assert not re.findall("left out|not be loaded|not in the data|not in this report|fault", " ".join(lacks)), (
            choice
        )
        row = rows.loc[(*choice, "All", "All")]
        assert pd.isna(row.rate_min) or expected(row) in tiles, choice
    assert report.page.evaluate(every_group, list(rows.index)) == [expected(row) for row in rows.itertuples()]


def test_places_are_mapped_ranked_and_profiled(opened, real, real_site, axe):
    report = opened(real_site).go("covid", area="Ohio")
    group = {"cause": "COVID-19", "measure": "adjusted_rate", **WHOLE}
    ranks = real.rows("area_ranks", "covid", **group).set_index("area")
    ohio = ranks.loc["Ohio"]

    def rank(row):
        span = f"{row.rank_lower} to {row.rank_upper}"
        return span if pd.isna(row.rank) else f"{row.rank} ({span})"

    place = f"could rank anywhere from {rank(next(ranks.loc[['Ohio']].itertuples()))}"
    assert f"Ohio {place if pd.isna(ohio['rank']) else 'ranks ' + str(ohio['rank'])} of the 51 states" in report.said(
        "areas"
    )
    counts = ranks.against_parent.value_counts()
    assert f"in {counts['higher']} of the 52 states, and clearly lower in {counts['lower']}." in report.said("areas")
    table = report.table("areas", "States by")
    assert dict(table["Rank (interval)"].drop("Puerto Rico")) == {row.Index: rank(row) for row in ranks.itertuples()}
    assert report.csv("areas", "Funnel")["Observed over expected"]["Ohio"] == pytest.approx(ohio.smr, rel=1e-13)

    report.chart("areas", "Map")
    fill = lambda area: report.page.get_attribute(f'#areas [data-area="{area}"]', "fill")  # noqa: E731
    swatches = (
        report.figure("areas", "Map").locator(".key rect").evaluate_all("all => all.map(e => e.getAttribute('fill'))")
    )
    assert [fill(ranks.value.idxmin()), fill(ranks.value.idxmax()), fill("Puerto Rico")] == [*swatches[:5:4], "#ffffff"]
    report.page.locator('#areas [data-area="Kansas"]').click()
    assert report.wait().texts("h1") == ["Kansas"]
    assert report.violations(axe) == []
    assert "modelled" in report.choose("areas.measure", "smoothed_rate").table("areas").iloc[0].to_string()

    report.page.get_by_role("link", name="Profile to print").click()
    kansas = next(ranks.loc[["Kansas"]].itertuples())
    assert (
        report.wait().table("profile", "Ranks").iloc[0, 0] == f"{rank(kansas)} of 51, provisional, some counts hidden"
    )
    assert report.violations(axe) == []

    found = re.search(r"in (\d+) of the (\d+) states .* less in (\d+)\. In (\d+)", report.go("covid").said("bounds"))
    over, areas, *others = map(int, found.groups())
    assert areas == over + sum(others) > 40


def test_a_view_has_its_address_and_the_keyboard_reaches_it(opened, example_file, axe):
    report = opened(example_file).go("synthetic_censored", section="overview")
    page, keys = report.page, report.page.keyboard
    page.reload()
    (whole,) = report.wait().texts("h1")
    keys.press("Tab")
    keys.press("Tab")
    keys.press("ArrowDown")
    keys.press("ArrowDown")
    area = report.texts("[aria-selected=true]")[0]
    assert report.violations(axe) == []
    keys.press("Enter")
    assert report.wait().texts("h1") == [area] != [whole]
    page.focus('select[name="group.race_ethnicity"]')
    keys.press("ArrowDown")
    assert report.wait().page.evaluate("document.activeElement.name") == "group.race_ethnicity"
    assert "Hispanic" in report.texts("#status")[0]
    page.get_by_role("navigation").get_by_role("link", name="Years lost").press("Enter")
    assert report.wait().page.evaluate("document.activeElement.id") == "ypll"
    assert dict(parse_qsl(urlsplit(page.url).fragment)) == {
        "dataset": "synthetic_censored",
        "area": area,
        "group.race_ethnicity": "Hispanic",
        "section": "ypll",
    }

    sent = opened(example_file, address=page.url)
    assert sent.texts("main .finding") == report.texts("main .finding")
    assert 0 <= sent.page.locator("#ypll").bounding_box()["y"] < 250
    for _ in range(3):
        page.go_back()
    assert report.wait().texts("h1") == [whole]
    assert (
        "This report has no “Atlantis”"
        in report.go("synthetic_censored", area="Atlantis", section="gap").texts("main")[0]
    )
    assert page.locator(".callout").bounding_box()["y"] < 250


def test_a_chart_is_saved_with_what_it_shows_and_printed_whole(opened, example_file):
    report = opened(example_file).go("connecticut", standard="us1940")
    picture = ElementTree.parse(report.save("rates", "SVG").path()).getroot()
    text = " ".join(picture.itertext())
    for words in ("Age-adjusted and crude death rates", "1940 US standard", "1996-1998", "Source: ", "Black"):
        assert words in text
    image = report.save("rates", "PNG").path().read_bytes()
    assert (image[1:4], int.from_bytes(image[16:20])) == (b"PNG", 2 * int(picture.get("width")))

    report.page.evaluate("for (const each of document.querySelectorAll('.tools details')) each.open = true")
    report.page.emulate_media(media="print")
    report.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert report.page.locator("select:visible, button:visible, nav:visible").count() == 0
    widths = report.page.eval_on_selector_all(
        ".chart", "all => all.map(each => each.querySelector('svg').getBoundingClientRect().width)"
    )
    assert set(map(round, widths)) == {680}
    assert report.page.eval_on_selector_all(".scroll", "all => all.every(each => each.scrollWidth <= 680)")


def test_markup_in_a_label_stays_text(opened, own, tmp_path):
    outlines = squares(tmp_path, [MARKUP, "{{ 1 }}", "Nowhere"])
    report = opened(write(own, tmp_path / "site", "--dataset", "labels", "--geojson", outlines))
    report.page.get_by_role("combobox", name="Find a place").fill("<img")
    report.page.get_by_role("option", name="onerror").first.click()
    report.wait().walk()
    assert report.texts("h1") == [MARKUP]
    assert dict(parse_qsl(urlsplit(report.page.url).fragment))["area"] == MARKUP
    assert MARKUP in report.table("rates").index
    assert "<img" in report.texts("#rates .chart")[0]
    assert report.texts("#areas .listing") == ["No data: 1 areaNowhere"]
    assert report.page.evaluate("[window.injected, document.querySelector('img, b')]") == [None, None]
    assert f"'{FORMULA}" in report.csv("rates").index
    for section in ("rates", "areas"):
        saved = report.save(section, "SVG")
        assert re.fullmatch(r"lifegap-[a-z0-9-]+\.svg", saved.suggested_filename)
        assert not [each for each in ElementTree.parse(saved.path()).iter() if re.search("}(img|script)$", each.tag)]


def test_small_counts_are_withheld_in_words(opened, own, tmp_path):
    report = opened(write(own, tmp_path / "report.html", "--dataset", "small")).go(
        "small", area="Hamlet", cause="Heart"
    )
    report.walk()
    assert report.texts("[data-measure=deaths] .size") == ["Not released, to protect small counts"]
    assert report.table("areas").iloc[:, 0]["Hamlet"] == "not released, to protect small counts"


def test_periods_compare_by_their_dates_and_absences_are_worded_by_code(opened, old, tmp_path):
    with restructured(old) as con:
        con.execute(
            "update periods set ends_on = '2016-06-30' where period = '2016';"
            " update periods set starts_on = '2015-01-01', ends_on = '2015-12-31' where period = '2018';"
            " update adjusted_rates set rate = null, rate_min = null, note = 'Reworded.', note_codes = 'no_ages'"
            " where period = '2019' and sex = 'Male'"
        )
    report = opened(write(old, tmp_path / "report.html", "--dataset", "years"))
    report.walk(draws=False)
    assert report.options("period") == ["2020", "2019", "2017", "2018", "2016"]
    assert list(report.table("trends").Period["Female"]) == ["2018", "2017", "2019", "2020 (incomplete)"]
    assert "2020" not in report.texts("#trends .finding")[0]
    assert report.table("rates")["Adjusted rate"]["Male"] == "no ages"
    assert "2020 (incomplete)" in report.choose("period", "2020").texts(".showing")[0]


def test_a_failed_check_is_on_the_first_screen(opened, examples, tmp_path):
    copy = Built(Path(shutil.copy(examples.path, tmp_path)))
    with restructured(copy) as con:
        con.execute("update checks set passed = false, message = 'Some deaths are lost.' where subject = 'all files'")
    report = opened(write(copy, tmp_path / "report.html", "--dataset", "connecticut"), width=360)
    assert report.page.locator(".callout", has_text="A check of the data failed").bounding_box()["y"] < 400
    report.page.get_by_role("link", name="See which check").click()
    assert re.search(r"1 check of \d+ failed", report.wait().said("checks"))
    assert "Some deaths are lost." in report.texts("#checks")[0]
