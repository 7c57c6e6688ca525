"""docs/registry.md, run as it is written but on ten counties, against a count of the same files in pandas."""

import re
import shlex
import shutil
import subprocess
import sys

import docx
import numpy as np
import pandas as pd
import pytest

import audit.tables
import by_hand
import reports
from bi.checks import assert_sound, summed
from lifegap import project
from support import ROOT, Built, command, run

BLOCKS = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs" / "registry.md").read_text("utf-8"), re.DOTALL)
WHOLE = dict.fromkeys(["area", "region", "density", "sex", "race_ethnicity", "cause", "age_group"], "All")
STARTS = [0, 1, *range(5, 86, 5)]
OVERDOSE = "X4[0-4]|X6[0-4]|X85|Y1[0-4]"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder, said = tmp_path_factory.mktemp("how_to"), []
    for language, text in BLOCKS:
        if language == "yaml":
            said.append((folder / "lifegap.yml").read_text("utf-8"))
            (folder / "lifegap.yml").write_text(text)
        for program, *words in map(shlex.split, text.splitlines() if language == "sh" else []):
            if program == "cd":
                folder /= words[0]
                continue
            if words == ["build"]:
                # The next command builds the dataset again, with the analyses of lifegap.yml.
                words += ["--skip", "all"]
            script = [sys.executable, ROOT / words[0], *words[1:], "--counties", "10"]
            line = command(*words) if program == "lifegap" else script
            done = subprocess.run(line, cwd=folder, capture_output=True, text=True, check=False)
            assert done.returncode == 0, done.stderr
            said.append(done.stdout + done.stderr)
    warehouse = Built(folder / "lifegap.duckdb")
    object.__setattr__(warehouse, "said", said)
    return warehouse


def file(built, name, **options):
    return pd.read_csv(built.path.parent / f"synthetic_{name}.csv", **options)


def placed(built, rows, county):
    rows = rows.assign(
        area=rows[county].where(rows[county] == "Unknown", rows[county].str.removesuffix(" County") + " County")
    )
    regions = file(built, "regions")
    return rows.merge(regions.assign(area=regions.pop("county") + " County"), on="area", how="left")


@pytest.fixture(scope="module")
def deaths(built):
    dates = ["date_of_birth", "date_of_death"]
    rows = pd.concat(
        file(built, name, parse_dates=dates, dtype=str) for name in ("deaths_2015_2023", "deaths_2023_2025")
    )
    rows = rows.drop_duplicates("certificate_number", keep="last").reset_index(drop=True)
    born, died = (pd.to_datetime(rows[name]).dt for name in dates)
    rows["age"] = died.year - born.year - (died.month * 100 + died.day < born.month * 100 + born.day)
    rows["days"], rows["year"] = (died.normalize() - born.normalize()).dt.days, died.year
    rows["race"] = rows.race_ethnicity.str.replace("NH ", "Non-Hispanic ")
    rows["mentions"] = rows.filter(like="contributing").fillna("").agg(" ".join, axis=1)
    return placed(built, rows, "county_of_residence")


@pytest.fixture(scope="module")
def people(built):
    rows = placed(built, file(built, "population"), "county")
    return rows.assign(start=rows.age.replace("<1", "0").str.extract(r"(\d+)")[0].astype(int))


def by_band(deaths, people, first=0, end=200):
    counts = np.histogram(deaths.age.dropna(), [*STARTS, 200])[0]
    table = pd.DataFrame({"deaths": counts, "people": people.groupby("start").population.sum()})
    return table[(table.index >= first) & (table.index < end)]


def adjusted(table):
    standard = (
        pd.DataFrame(project.seed("standard_populations"))
        .query("standard == 'us2000'")
        .astype({"age_from": int, "population": float})
    )
    weights = standard.groupby(pd.cut(standard.age_from, [*STARTS, 200], right=False, labels=STARTS)).population.sum()
    weights = weights.to_numpy()[[STARTS.index(age) for age in table.index]]
    return 1e5 * (weights * table.deaths / table.people).sum() / weights.sum()


def row(built, table, period, **labels):
    return built.row(table, "state", period=period, **(WHOLE | labels))


def test_each_command_says_what_the_page_says(built):
    first_config, added, queries = built.said[2], built.said[4], built.said[5:11]
    assert "Question 1" in first_config
    assert "groupings:\n    - synthetic_regions.csv" in first_config
    for words in (
        "earlier rows of the same certificate",
        "only a part of 2025",
        "List synthetic_deaths_2023",
    ):
        assert words in added
    assert "counted by residence" not in added
    assert "counted by residence" in built.issues("state")["place_of_residence"]
    assert [len(text.splitlines()) > 6 for text in queries] == [True] * 6


@pytest.mark.parametrize("by", ["area", "region", "density"])
def test_deaths_by_place(built, deaths, by):
    rows = built.rows("crude_rates", "state", period="2023", **{k: v for k, v in WHOLE.items() if k != by})
    year = deaths[deaths.year == 2023]
    assert dict(zip(rows[by], rows.deaths, strict=True)) == {"All": len(year), **year[by].value_counts()}


@pytest.mark.parametrize(
    ("age_group", "first", "end"), [("All", 0, 200), ("0-74", 0, 75), ("25-44", 25, 45), ("65+", 65, 200)]
)
@pytest.mark.parametrize(("period", "years"), [("2024", [2024]), ("2021-2023", [2021, 2022, 2023])])
def test_adjusted_rates_of_a_region(built, deaths, people, age_group, first, end, period, years):
    own = [
        rows[rows.year.isin(years) & (rows.region == "East") & (rows.sex.str[0] == "M")] for rows in (deaths, people)
    ]
    found = row(built, "adjusted_rates", period, region="East", sex="Male", age_group=age_group)
    assert found.rate == pytest.approx(adjusted(by_band(*own, first, end)))


def test_a_comparison_of_regions(built, deaths, people):
    year = [rows[rows.year == 2024] for rows in (deaths, people)]
    ratio = adjusted(by_band(*(rows[rows.region == "West"] for rows in year), 0, 75)) / adjusted(by_band(*year, 0, 75))
    found = row(
        built, "disparities", "2024", region="West", age_group="0-74", dimension="region", measure="adjusted_rate"
    )
    assert found.ratio == pytest.approx(ratio)


def test_life_expectancy_of_a_class_of_counties(built, deaths, people):
    table = by_band(*(rows[rows.year.between(2022, 2024) & (rows.density == "High")] for rows in (deaths, people)))
    found = row(built, "life_expectancy", "2022-2024", density="High", age_from=0)
    assert found.years == pytest.approx(by_hand.life_expectancy(table.deaths, table.people, STARTS))


@pytest.mark.parametrize(
    ("cause", "codes", "mention"),
    [
        ("Drug overdose", OVERDOSE, ""),
        ("Any opioid", OVERDOSE, r"T40\.[0-46]"),
        ("Cocaine", OVERDOSE, r"T40\.5"),
        ("Suicide", "X[67]|X8[0-4]", ""),
        ("Firearm", "X7[2-4]|X9[3-5]", ""),
        ("Alcohol-induced", "F10|K70", ""),
        ("Malignant neoplasms", "C", ""),
        ("Pending", "$", ""),
    ],
)
def test_causes(built, deaths, cause, codes, mention):
    own = deaths[deaths.underlying_cause.fillna("").str.match(codes) & deaths.mentions.str.contains(mention)]
    rows = built.rows("crude_rates", "state", **(WHOLE | {"cause": cause})).query(
        "period.str.len() == 4 and deaths_min > 0"
    )
    assert dict(zip(rows.period.astype(int), rows.deaths_min, strict=True)) == dict(own.year.value_counts())
    pending = deaths[deaths.underlying_cause.isna() & (cause != "Pending")].year.value_counts()
    assert list(rows.deaths_max - rows.deaths_min) == [pending.get(int(year), 0) for year in rows.period]


def test_a_cause_is_crossed_with_area_and_sex(built, deaths):
    own = deaths[
        deaths.underlying_cause.fillna("").str.match(OVERDOSE) & (deaths.year == 2022) & (deaths.sex.str[0] == "M")
    ]
    labels = {name: level for name, level in WHOLE.items() if name != "area"} | {
        "sex": "Male",
        "cause": "Drug overdose",
    }
    rows = built.rows("crude_rates", "state", period="2022", **labels).query("deaths_min > 0")
    assert dict(zip(rows.area, rows.deaths_min, strict=True)) == {"All": len(own), **own.area.value_counts()}
    assert len(rows) > 2


def test_each_list_is_ranked_alone(built):
    rows = built.rows(
        "leading_causes",
        "state",
        period="2024",
        measure="deaths",
        rank_min=1,
        **{k: v for k, v in WHOLE.items() if k != "cause"},
    )
    assert sorted(set(rows.cause_list)) == ["alcohol", "drugs", "injuries", "nchs_113"]


def test_infants(built, deaths):
    own = deaths[deaths.year.between(2022, 2024) & (deaths.age == 0) & (deaths.race == "Non-Hispanic White")]
    births = file(built, "births").query("2022 <= year <= 2024 and race_ethnicity == 'Non-Hispanic White'").births.sum()
    expected = {"infant": len(own), "neonatal": (own.days < 28).sum(), "postneonatal": (own.days >= 28).sum()}
    for measure, count in expected.items():
        found = row(built, "infant_mortality", "2022-2024", race_ethnicity="Non-Hispanic White", measure=measure)
        assert (found.deaths, found.births, found.rate) == (count, births, pytest.approx(1000 * count / births))


def test_the_last_year_has_counts_and_no_rates(built, deaths):
    found = row(built, "crude_rates", "2025")
    assert (found.deaths, np.isnan(found.rate)) == ((deaths.year == 2025).sum(), True)
    assert built.rows("life_expectancy", "state", period="2025").years_min.isna().all()
    assert str(built.row("periods", "state", is_partial=True).ends_on.date()) == "2025-04-30"
    assert built.rows("checks", "state", passed=False).empty


def test_the_annual_tables(built, deaths):
    file = docx.Document(built.path.parent / "annual.docx")
    titles = [each.text for each in file.paragraphs if each.style.name == "Caption" and each.text[0] == "T"]
    tables = {
        title: [[cell.text for cell in row.cells] for row in each.rows]
        for title, each in zip(titles, file.tables, strict=True)
    }
    for subject in (
        "by year",
        "by county",
        "by region",
        "causes of death by age:",
        "life lost",
        "Life expectancy",
        "Infant",
        "overdose",
        "Injury",
    ):
        assert any(subject in title for title in titles), subject
    assert all("synthetic data" in title and re.search(r"State, .*20\d\d", title) for title in titles)
    year = deaths[deaths.year == 2024]
    counties = next(rows for title, rows in tables.items() if "rates by county: Synthetic State, 2024" in title)
    counted = {"Total": len(year), **year.area.value_counts().to_dict()}
    assert {row[0] for row in counties[1:]} == set(counted) - {"Unknown"}
    for area, text, *_ in counties[1:]:
        assert text in [f"{counted[area]:,}¶"] * (counted[area] >= 10) + ["*" if counted[area] < 10 else "§"], area
    causes = next(rows for title, rows in tables.items() if "Leading causes of death:" in title)
    heart, pending = (
        year.underlying_cause.str.match("I0|I1[13]|I[2-4]|I5[01]").sum(),
        year.underlying_cause.isna().sum(),
    )
    assert causes[2][:3] == ["Diseases of heart", "1", f"{heart:,}–{heart + pending:,}‡¶"]


def test_the_chapter_has_findings_pictures_contents_and_notes(built, deaths):
    file = docx.Document(built.path.parent / "annual.docx")
    said = lambda style: [each.text for each in file.paragraphs if each.style.name == style]  # noqa: E731
    assert said("Heading 1")[:2] + said("Heading 1")[-1:] == ["Key findings", "Contents", "Technical notes"]
    year = deaths[deaths.year == 2024]
    assert said("List Bullet")[0].startswith(f"There were {len(year):,} deaths in Synthetic State in 2024.")
    assert f"The median age at death was {year.age.median():.0f} years (provisional; Table" in " ".join(
        said("List Bullet")
    )
    assert not re.search(r"\bfell\b", " ".join(said("List Bullet")))
    anchors = set(file.element.xpath("//w:bookmarkStart/@w:name"))
    assert {each.split()[1] for each in file.element.xpath("//w:fldSimple/@w:instr")} == anchors
    assert len(anchors) == len(said("Caption")) + len(said("Heading 1")) - 2
    described = file.element.xpath("//wp:docPr/@descr")
    assert len(described) == len(file.inline_shapes) >= 5
    assert described[-1].startswith("A map.")
    assert list(audit.tables.unsupported(built.path.parent / "annual.docx")) == []
    assert ".csv" not in file.element.xml


def test_the_report_has_regions_age_groups_lists_and_infants(built, deaths, tmp_path, opened):
    year = deaths[deaths.year == 2023]
    folder, periods = built.path.parent, (f"--period={each}" for each in (2022, 2023, 2024, "2022-2024"))
    flags = ["--config", folder / "lifegap.yml", "--geojson", folder / "synthetic_outlines.geojson", *periods]
    report = opened(reports.write(built, tmp_path / "site", *flags)).go("state", period=2023)
    assert report.walk() >= {"rates", "causes", "life", "ypll", "ages", "infants", "areas", "trends", "gap", "tree"}
    assert report.table("infants").Deaths["All"] == f"{(year.days < 365).sum()}"
    assert set(report.options("causes.list")) >= {"nchs_113", "drugs", "injuries"}

    report.page.get_by_role("combobox", name="Find a place").fill("east")
    report.page.keyboard.press("Enter")
    east = year[year.region == "East"]
    assert report.wait().texts("h1, .tile[data-measure=deaths] strong") == ["East region", f"{len(east):,}"]
    assert set(report.texts("#heading .listing a")) == set(east.area)
    # A region's age group can be a complement.
    (size,) = report.choose("group.age_group", "65+").texts("[data-measure=deaths] .size")
    assert size.strip() in (f"{(east.age >= 65).sum():,}", "Withheld to protect another count")
    report.walk(draws=False)
    assert "publish: [[region, age_group, cause]]" in report.choose("cause", "Drug overdose").texts("#sources")[0]

    county = east.area.value_counts().index[0]
    table = report.go("state", period=2023, area=county, page="profile").table("profile", "Headline")
    assert dict(table.loc["Number of deaths"]) == {
        name: f"{len(rows):,}"
        for name, rows in {county: east[east.area == county], "East region": east, "Synthetic State": year}.items()
    }
    assert report.pages() <= 2
    assert report.go("state", period=2023, area=county, section="overview").pages() <= 8
    assert re.fullmatch(
        rf"In {county}, .* the East region, and .* Synthetic State\. Profile", report.texts(".news li")[0]
    )
    assert report.texts("#overview h3") == [
        "Trend in the age-adjusted death rate",
        "Map of the age-adjusted death rate",
    ]
    assert re.search(
        rf"{county} (ranks|could rank) ",
        report.go("state", period=2023, area=county, group__age_group="0-74").said("areas"),
    )
    assert re.search(
        "low-density counties.* high-density counties", report.go("state", compare="density").said("rates")
    )

    report.go("state", period=2024, cause="Drug overdose")
    assert "provisional" in report.texts("[data-measure=deaths] .tag")
    assert "too early" in report.said("changes")
    assert not re.search(r"fell.{0,80} 2024", " ".join(report.texts(".finding, .news li")).replace(". ", ".\n"))
    assert "was heart disease" in report.said("causes")
    views = [
        {"period": period, "area": area}
        for period in (2024, "2022-2024")
        for area in ("All", county, deaths.area.value_counts().index[-2])
    ]
    views += [{"group__sex": "Female", "group__race_ethnicity": "Hispanic"}, {"cause": "Suicide", "compare": "region"}]
    for view in views:
        report.go("state", **view).walk(draws=False)
        report.assert_one_judgement()
        assert {each.partition(" ")[0] for each in report.texts("#life .finding")[:1]} <= {"In", "Among", "For"}
    report.go("state", period=2024, area=deaths.area.value_counts().index[-2], section="infants")
    assert report.texts(".offer")[0].startswith("See the figures for ")


def test_nothing_of_a_person_is_kept_or_said(built):
    tables = built.query(
        "select schema_name || '.' || table_name as name from duckdb_tables() where estimated_size < 5000"
    )
    text = " ".join([*built.said, *(built.query(f"from {name}").to_csv() for name in tables.name)])
    assert not re.search(r"S\d{8}|SYNTHETIC|19\d\d-\d\d-\d\d", text)
    assert not {"name", "certificate", "born"} & set(built.query("from lifegap_raw.counts limit 0").columns)


def test_the_view_for_bi_tools_counts_each_certificate_once(built, deaths):
    assert_sound(
        built, where="sex = 'All' and race_ethnicity = 'All' and age_group = 'All' and cause in ('All', 'Suicide')"
    )
    assert summed(built, "state", "year, area") == deaths.groupby(["year", "area"]).size().to_dict()


def test_the_ten_requests_are_answered(built, deaths, tmp_path):
    shutil.copy(built.path, tmp_path)
    page = (ROOT / "docs" / "requests.md").read_text("utf-8")
    said = [run(*shlex.split(line)[1:], cwd=tmp_path) for line in re.findall(r"(?m)^lifegap .*", page)]
    assert [each.stderr for each in said if each.returncode] == []
    assert len(said) == 11
    own = deaths[deaths.underlying_cause.str.match(OVERDOSE, na=False) & deaths.mentions.str.contains("T40.4")]
    own = own[own.mentions.str.contains("T40.5|T43.6") & (own.sex == "M") & own.age.between(25, 44)]
    own = own[own.year.between(2019, 2023) & own.county_of_residence.str.match("Alder(brook|dale|field)")]
    assert said[0].stdout.splitlines()[4].split()[0] == str(len(own))
    assert len(docx.Document(tmp_path / "requests.docx").tables) == 1
