"""`lifegap check`: how files would be read, and what could be computed from them."""

from lifegap import paths
from lifegap.ages import OPEN_AGE
from lifegap.errors import some_of
from lifegap.read.pipeline import dataset as reader
from lifegap.read.values.ages import ALL_AGES
from lifegap.settings import Dataset
from lifegap.terminal import counties, issues, text
from lifegap.terminal import levels as branches


def show(dataset: Dataset) -> set[str]:
    """Returns the codes of its warnings."""
    with paths.temporary_folder() as scratch:
        reading = reader.read(dataset, scratch)
        has_published = bool(reading.intake.levels("cause", "published_adjusted_rate_min is not null"))
        has_rates = bool(reading.intake.levels("cause", "rate is not null"))
        query = "select coalesce(sum(deaths_min) filter (cause = 'All'), sum(deaths_min)), sum(population) from counts"
        total, people = reading.intake.con.execute(query).fetchall()[0]
        reading.intake.con.close()
    found, said = reading.outline, reading.intake.issues
    names = counties.names(found.deaths["area"])
    print(f"Dataset {text.printable(dataset.name)}")
    for origin in reading.intake.origins:
        text.paragraph(f"{origin.name}: {origin.format}, {origin.rows:,} rows")
        for detail in filter(None, [origin.filters and f"filters: {origin.filters}", *origin.details]):
            text.paragraph(detail, indent=4)
    print("\nRead as")
    for name, levels in found.deaths.items():
        if levels != ["All"]:
            shown = [names.get(each, each) for each in levels] if name == "area" else levels
            text.paragraph(f"{name} ({len(levels):,}): {some_of(shown, 8)}")
    text.paragraph(f"ages of deaths: {some_of(map(str, found.death_bands), 24) or 'unknown'}")
    text.paragraph(f"ages of population: {some_of(map(str, found.population_bands), 24) or 'there is no population'}")
    sums = (
        f"{total or 0:,.10g} deaths or more, {people or 0:,.12g} people"
        if found.hidden
        else f"{total or 0:,.10g} deaths, {people or 0:,.12g} people"
    )
    text.paragraph(f"sum of all rows, totals included: {sums}")
    if found.hidden:
        text.paragraph(f"hidden counts: {found.hidden:,}, carried as ranges")

    if reading.trees:
        print("\nWhat adds up to what")
        for tree in reading.trees.values():
            branches.show(tree, names)

    print("\nCan be computed, for the groups that have every age band")
    by_age, people_by_age = (
        any(band != ALL_AGES for band in bands) for bands in (found.death_bands, found.population_bands)
    )
    by_age = by_age and len(found.death_bands) > 1
    needs_people = None if found.has_population else "no, there is no population"
    needs_ages = "no, deaths are not given by age" if not by_age else None if has_rates else needs_people
    needs_ages = needs_ages or (None if people_by_age or has_rates else "no, the population is not given by age")
    ends = [
        max((band.end or OPEN_AGE for band in bands if band != ALL_AGES), default=OPEN_AGE)
        for bands in (found.death_bands, found.population_bands)
    ]
    last = dataset.settings.ages[1] if dataset.settings.ages else None
    short = None
    if ends[1] < ends[0] and (last is None or last >= ends[1]):
        short = (
            f"no, the population stops at age {ends[1] - 1}: add the rest (WONDER has it by ten-year ages),"
            f" or use --ages 0-{ends[1] - 1}"
        )
    one_cause = None if "All" in found.deaths["cause"] else "no, they need deaths from all causes"
    for measure, answer in {
        "crude rates": needs_people or short,
        "adjusted rates, YLL rates and gaps": "only the file's own adjusted rates"
        if has_published and needs_ages
        else needs_ages or short,
        "SMR": needs_people or (None if people_by_age else "no, the population is not given by age") or short,
        "YPLL rates": needs_ages or (short if ends[1] < dataset.settings.ypll_age else None),
        "life tables": needs_ages or short or one_cause,
    }.items():
        text.paragraph(f"{measure}: {answer or 'yes'}")
    text.paragraph("The build checks each group, reconciles totals and rates, and looks for implausible figures.")
    issues.show(said, names, verbose=True)
    return {issue.code for issue in said if issue.severity == "warning"}
