"""A table's title, which names its place, period and standard, and its footnotes."""

from collections.abc import Sequence

from lifegap.disclosure.declared import AGE
from lifegap.publish.naming import standard_name
from lifegap.publish.tables import ranks
from lifegap.publish.tables.dataset import Dataset
from lifegap.publish.tables.figures import Figures
from lifegap.publish.tables.layout import ABSENT, HIDDEN, PROTECTING, PROVISIONAL, SMALL, UNRELIABLE, Table
from lifegap.publish.tables.measures import MEASURES, OVER_TIME, PARTS
from lifegap.publish.tables.scope import Scope
from lifegap.warehouse.axes import AGE_GROUP

# Remarks of the warehouse that change how a figure is to be read.
_UNRELIABLE = {
    "deaths20": "Unreliable: based on fewer than 20 deaths, or on too few for a life table.",
    "nchs2023": "Unreliable: under 10 deaths, too few for a life table, or an interval wider than 160% of the rate.",
}
CAVEATS = {
    "not_per_year": "Rates are for the period, and not per year.",
    "annualised": "Rates are per year, also for a part of a year.",
    "one_sex_cause": "A cause of one sex is divided by the population of both.",
}


def title(scope: Scope, show: Sequence[str], figures: Figures) -> str:
    dataset = scope.dataset
    subjects = OVER_TIME | {PARTS: "Change in life expectancy"}
    what = subjects.get(scope.show[0], "Mortality") if scope.show else "Mortality"
    subject = scope.definition.title or f"{what} by {' and '.join(map(dataset.noun, scope.varied))}"
    fixed = {name: levels[0][0] for name, levels in scope.levels.items() if levels and name not in scope.varied}
    area = fixed.pop("area", "All")
    parts = [dataset.place if area in ("All", dataset.usual("area")) else dataset.label("area", area)]
    periods = [level for level, _ in scope.levels["period"] if level != "All"]
    fixed.pop("period", None)
    for name, level in fixed.items():
        if level != "All":
            is_plain = name in ("sex", "race_ethnicity", "cause")
            parts.append(
                dataset.label(name, level)
                if is_plain
                else f"{'ages' if name == AGE_GROUP else dataset.noun(name)} {dataset.label(name, level)}"
            )
    spans = {(row["age_from"], row["age_to"]) for row in figures.totals.values()}
    if (
        len(spans) == 1
        and fixed.get(AGE_GROUP, "All") == "All"
        and (ages := spans.pop()) not in ((0, None), (None, None))
    ):
        parts.append(f"ages {ages[0]}{f'–{ages[1] - 1}' if ages[1] else '+'}")
    ends = dict.fromkeys(periods[:1] + periods[-1:])
    parts += (
        [
            dataset.label("period", periods[0])
            if len(ends) == 1
            else (", to " if " to " in periods[0] else " to ").join(ends)
        ]
        if ends
        else []
    )
    if len(ends) == 1 and periods[0] == dataset.window != dataset.period:
        parts[-1] += " combined"
    said = ", ".join(part for part in parts if part == parts[0] or f" {part}" not in f" {subject}")
    after = (
        [f"age-adjusted to the {standard_name(scope.standard)}"]
        if any(MEASURES[name].is_adjusted for name in show if name in MEASURES)
        else []
    )
    after += ["synthetic data"] if dataset.is_synthetic else []
    return f"{subject}: {said}" + (f" ({'; '.join(after)})" if after else "")


def marks(dataset: Dataset, table: Table) -> list[str]:
    """What each mark in the table means."""
    cells = list(table.cells())
    reasons = "; ".join(sorted({cell.absence for cell in cells} - {""}))
    keyed = {
        SMALL: f"Withheld: a count of 1–{dataset.release.policy.threshold - 1}.",
        PROTECTING: "Withheld to protect another count. That includes figures weighted by age that rest on few deaths.",
        UNRELIABLE: _UNRELIABLE[dataset.settings["reliability"]],
        HIDDEN: "The source hid some counts. A range is what they allow; a single figure lies within it.",
        PROVISIONAL: "Provisional: deaths are still being registered, or are waiting for their cause.",
        ABSENT: f"Not available: {reasons}." if reasons else "Not available.",
    }
    if dataset.name in (decisions := dataset.release.decisions) and decisions[dataset.name].structure.is_of_records:
        keyed[HIDDEN] = (
            "Some deaths have no cause yet, or too coarse a one. A range is what they allow; a single figure lies"
            " within it."
        )
    return [f"{mark} {words}" for mark, words in keyed.items() if any(mark in cell.marks for cell in cells)]


def of_protection(dataset: Dataset, table: Table) -> list[str]:
    said, policy, codes = [], dataset.release.policy, {code for cell in table.cells() for code in cell.codes}
    if "rounded" in codes:
        said.append("Some figures are rounded more than others, to protect small counts.")
    if "open_range" in codes:
        said.append("Where a few deaths have no cause yet, only the lower end of a range is given.")
    if policy.applies and policy.exempt_whole_area:
        said.append("By the publisher's policy, counts for the whole area are shown however small.")
    return said


def notes(scope: Scope, show: Sequence[str], table: Table, figures: Figures) -> list[str]:
    sentences = [
        part.rstrip(".") + "." for name in show if name in MEASURES for part in MEASURES[name].note.split(". ") if part
    ]
    said = [each.format(ypll_age=scope.dataset.settings["ypll_age"]) for each in dict.fromkeys(sentences)]
    said += ["CI is the confidence interval."] if any(column.has_interval for column in table.columns) else []
    if earlier := figures.earlier_periods():
        since = scope.dataset.label("period", *earlier) if len(earlier) == 1 else "the earlier period"
        said.append(f"Changes are from {since}. Where a change's interval includes 0, it may be chance.")
    said += of_protection(scope.dataset, table)
    codes = {code for cell in table.cells() for code in cell.codes}
    if "rank" in show and not scope.is_ranked:
        by = MEASURES[ranks.ranked_by(scope)].heading
        said.append(
            f"Ranks are by {by if by[:2].isupper() else by[0].lower() + by[1:]}, highest first, among reliable figures."
            " A row with a range or a mark may lie anywhere among them."
            " Where intervals overlap, the order may be chance."
        )
    said += [words for code, words in CAVEATS.items() if code in codes and any("rate" in name for name in show)]
    said += _of_sums(scope, figures)
    return [
        *marks(scope.dataset, table),
        *([" ".join(said)] if said else []),
        scope.dataset.source,
    ]


def _lists_leftovers(scope: Scope, name: str, figures: Figures) -> bool:
    place, leftovers = scope.varied.index(name), scope.dataset.axes[name].leftovers
    return name == scope.rows[-1] and any(key[place] in leftovers for key in figures.totals)


def _of_sums(scope: Scope, figures: Figures) -> list[str]:
    """Why the rows may not add up to the total."""
    said, dataset = [], scope.dataset
    is_nested = any(each not in ("All", *dataset.axes["cause"].parents) for each, _ in scope.levels["cause"])
    if "cause" in scope.varied and not scope.is_ranked and is_nested:
        said.append("Causes may overlap, and need not add up to all causes.")
    elif scope.is_ranked and any("causes_overlap" in (row["note_codes"] or "") for row in figures.ranked()):
        said.append("A death may count under more than one cause.")
    if AGE in scope.varied and dataset.name in dataset.release.decisions:
        said.append("Totals include any deaths of unknown age.")
    said += ["Age groups may overlap."] if AGE_GROUP in scope.varied else []
    unlisted = [
        dataset.noun("area" if axis.members else name)
        for name in scope.varied
        if name != AGE
        and (axis := dataset.axes[name])
        and (
            (dataset.axes["area"].leftovers and axis.members)
            or (axis.leftovers and not _lists_leftovers(scope, name, figures))
        )
    ]
    said += [f"Totals include deaths of unknown {' or '.join(dict.fromkeys(unlisted))}."] if unlisted else []
    said += (
        ["Totals include levels that are not listed."]
        if scope.rows[-1] in scope.where and scope.rows[-1] not in ("period", "cause")
        else []
    )
    if dataset.has_pending_causes and scope.levels["cause"] != [("All", 0)]:
        said.append("Deaths whose cause is pending count under all causes only.")
    return said
