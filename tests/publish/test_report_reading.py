"""What a board member or a reporter meets: true sentences, one judgement of each figure, and controls that work."""

import re
from xml.etree import ElementTree

import pytest

from publish.conftest import squares
from reports import write
from support import BLACK, WHITE, build_all

LEADING, OVERDOSE = "causes_113_1999_2020", "overdose_by_state_cdc_adjusted"


@pytest.fixture(scope="module")
def places(data, builds):
    datasets = {
        "michigan": {"files": data / "places" / "michigan_heart_attacks.csv", "columns": {"group": "age"}},
        "weekly": {"files": data / "time" / "states_weekly.csv", "baseline": "2017-2019", "skip": "all"},
    }
    return builds.once("places_and_weeks", lambda folder: build_all(folder, datasets))


def test_a_doubt_goes_with_whatever_is_drawn_saved_or_copied(opened, real, real_site):
    report = opened(real_site).go("san_diego", group__sex="Male")
    assert set(report.csv("decomposition")["All causes: status"].str.removesuffix("; unreliable")) == {
        "some counts hidden"
    }
    assert "" not in report.chart("decomposition")[0]["marker"]["pattern"]["shape"]
    assert "some counts hidden" in report.table("inequality").iloc[0, 0]
    partial = f"totals are of {BLACK} and {WHITE} people only"
    assert partial in report.csv("life").Scope.iloc[0]
    text = " ".join(ElementTree.parse(report.save("life", "SVG").path()).getroot().itertext())
    assert all(words in text for words in (partial, "some counts hidden", "Source: CDC WONDER."))
    copied = report.page.evaluate(
        """() => {
            getSelection().selectAllChildren(document.querySelector("#life .finding"));
            const event = new ClipboardEvent("copy", { clipboardData: new DataTransfer(), bubbles: true });
            document.body.dispatchEvent(event);
            return event.clipboardData.getData("text/plain");
        }"""
    )
    assert all(words in copied for words in ("Among males in San Diego", "2015-2019", "All causes", partial, "WONDER"))
    charts = ("life", "at birth"), ("life", "at 65"), ("ypll", ""), ("gap", "Standardised"), ("gap", "GAP")
    assert len({report.save(section, "CSV", name).suggested_filename for section, name in charts}) == len(charts)


def test_plain_differences_are_stated_plainly_and_small_figures_keep_their_digits(opened, real, real_site):
    report = opened(real_site).go(LEADING, cause="Malignant neoplasm of prostate")
    assert "The number of deaths was higher among males" in report.said("rates")
    assert "leading cause of death was heart disease" in report.said("causes")
    headings = report.page.eval_on_selector_all("[name=cause] optgroup", "all => all.map(each => each.label)")
    assert (headings[0], report.options("cause")[:2]) == ("The most deaths", ["All", "Diseases of heart"])
    assert "between 0.04 and 0.19 years" in report.go(LEADING, cause="Malaria", group__sex="Male").said("ypll")

    report.go("black_white", section="overview")
    assert report.texts("h1") == ["United States"]
    assert report.texts("[data-measure=deaths] .tag") == []
    assert not re.search(r"interval ([\d.,]+) to \1\b", report.go("black_white").texts("main")[0])


def test_sentences_state_the_finding_and_offer_the_nearest_view(opened, real, real_site):
    assert "No turning point was found" in opened(real_site).go(OVERDOSE, area="Ohio").said("trends")
    report = opened(real_site).go("causes_2019", section="overview")
    assert report.pages() <= 8
    report.page.get_by_role("link", name="See those for 2019").click()
    assert "circulatory disease" in report.wait().said("causes")
    report.go("causes_2019", period=2019)
    assert "is about as large as all the years of life that they lose to circulatory disease" in report.said("gap")
    (years,) = re.findall(r"was (\d\.\d\d) years shorter", report.said("gap"))
    assert re.search(rf"was {years} years .* ages 85\+ pulled the other way", report.said("decomposition"))
    assert "Cancer" in report.table("decomposition", "Each cause").index
    assert "--ages 0-84" in report.texts("#sources")[0]
    assert "That is more than their share" in report.go("san_diego").said("bounds")
    assert {"Age-adjusted", "Interval"} <= set(report.go("black_white", section="rates").texts(".terms dt"))


def test_counties_and_weeks(opened, places, tmp_path):
    report = opened(write(places, tmp_path / "site")).go("michigan", area="26081")
    report.walk()
    report.assert_one_judgement()
    assert report.texts("[data-measure=deaths] dd")[:3] == ["360 ", "", "Michigan: 9,741"]
    assert "unreliable" not in report.table("areas", "Counties by").loc["Kent County, MI"].to_string()
    ranked, higher, areas, lower, *rest = map(
        int,
        re.findall(
            r"(?<=of the )\d+|(?<= in )\d+(?= of|\.)|\d+(?= were| have)", " ".join(report.texts("#areas .finding")[1:3])
        ),
    )
    assert (areas, higher + lower + rest[0]) == (higher + lower + sum(rest), ranked)

    def found(typed):
        report.page.get_by_role("combobox", name="Find a place").fill(typed)
        return report.texts("#places li")[0]

    assert [found(each) for each in ("Kent County, Michigan", "Kent Co.", "Saint Clair")] == [
        *["Kent County, MI"] * 2,
        "St. Clair County, MI",
    ]
    report.go("weekly", area="Texas").walk(draws=False)
    assert [found("TX"), found("Washington DC")] == ["Texas", "District of Columbia"]
    excess = places.row("excess_mortality", "weekly", area="Texas", period="2020").excess
    assert f"{excess:,.0f} more deaths than expected in 2020" in report.said("excess")
    assert report.texts(".showing")[0].startswith("Week ending 25 September 2021")
    assert report.go("weekly", section="overview").texts(".tile .absent") == []


def test_controls_leave_the_reader_in_place(opened, real, real_site):
    report = opened(real_site).go("black_white", section="rates")
    page = report.page
    page.set_viewport_size({"width": 1280, "height": 800})
    page.locator("#rates summary").first.click()
    page.evaluate("scrollTo(0, 450)")
    page.focus("[name=period]")
    page.keyboard.press("Tab")
    page.keyboard.press("Shift+Tab")
    assert page.evaluate("scrollY") == 450
    page.keyboard.type("2015", delay=80)
    assert "2015" in report.wait().texts(".showing")[0]
    assert page.locator("#rates table").first.is_visible()
    page.get_by_role("button", name="Copy link").click()
    assert re.search("section=rates.*period=2015", page.url)


def test_a_phone_shows_every_column_and_keeps_the_menu_near(opened, real, real_site, axe):
    report = opened(real_site, width=360).go("covid", area="Ohio", page="profile")
    assert report.page.eval_on_selector_all(".scroll", "all => all.every(each => each.scrollWidth <= each.clientWidth)")
    report.go("covid", area="Ohio", section="rates").page.locator("#rates summary").first.click()
    report.walk()
    assert report.page.locator("#rates td").nth(3).bounding_box()["x"] < 100
    report.page.evaluate("scrollTo(0, 900)")
    assert report.page.get_by_text("Topics: Death rates").bounding_box()["y"] < 20
    assert report.violations(axe) == []


def test_the_main_views_in_firefox(firefox, own, tmp_path):
    outlines = squares(tmp_path, ["North", "South", "Hamlet"])
    for name in ("site", "report.html"):
        path = write(own, tmp_path / name, "--dataset", "small", "--geojson", outlines)
        address = (path / "index.html" if path.is_dir() else path).as_uri()
        assert firefox.walk(f"{address}#section=all&area=North", 1280) >= {"rates", "life", "areas", "gap"}
        assert firefox.evaluate("document.querySelectorAll('#areas [data-area]').length") == 3
        assert "overview" in firefox.walk(address, 500)
        assert "profile" in firefox.walk(f"{address}#section=profile&area=South", 500)
