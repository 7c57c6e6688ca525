"""An answer in words: its title, one sentence, and a table."""

import math
import re
from dataclasses import dataclass

from lifegap.ages import OPEN_AGE
from lifegap.ask.answer import Answer, Row
from lifegap.ask.question import OF_CHANGE
from lifegap.publish.tables.layout import UNRELIABLE, number

PRIVATE = "Private: this answer has a count under 10, or implies one. Publish it only by way of --save."


@dataclass(frozen=True)
class Wording:
    noun: str
    unit: str = ""
    digits: int = 1
    is_adjusted: bool = False


_RATE, _YEARS, _BIRTHS = " per 100,000", " years per 100,000", " per 1,000 live births"
_YPLL = "potential life lost before {ypll_age}"
INDICES = {
    "sii": ("slope index of inequality", _RATE, 1),
    "rii": ("relative index of inequality", "", 2),
    "aci": ("absolute concentration index", _RATE, 1),
    "rci": ("relative concentration index", "", 3),
    "bgv": ("between-group variance", "", 0),
    "index_of_disparity": ("index of disparity", "%", 1),
    "theil": ("Theil index", "", 4),
    "mld": ("mean log deviation", "", 4),
    "paf": ("population attributable fraction", "", 3),
}
WORDINGS = {
    "deaths": Wording("the number of deaths", digits=0),
    "population": Wording("the population", digits=0),
    "crude_rate": Wording("the crude death rate", _RATE),
    "adjusted_rate": Wording("the age-adjusted death rate", _RATE, is_adjusted=True),
    "smoothed_rate": Wording("the smoothed (modelled) death rate", _RATE),
    "rate_ratio": Wording("the ratio of age-adjusted death rates", digits=2, is_adjusted=True),
    "smr": Wording("the standardised mortality ratio", digits=2),
    "ypll": Wording(f"the {_YPLL}", " years", 0),
    "ypll_rate": Wording(f"the crude rate of {_YPLL}", _YEARS, 0),
    "adjusted_ypll_rate": Wording(f"the age-adjusted rate of {_YPLL}", _YEARS, 0, True),
    "yll": Wording("the life lost", " years", 0),
    "yll_rate": Wording("the crude rate of life lost", _YEARS, 0),
    "adjusted_yll_rate": Wording("the age-adjusted rate of life lost", _YEARS, 0, True),
    "life_expectancy": Wording("life expectancy", " years"),
    "life_expectancy_at_65": Wording("life expectancy at 65", " years"),
    "smoothed_life_expectancy": Wording("smoothed (modelled) life expectancy", " years"),
    "lifespan_variation": Wording("lifespan variation (e†, the years of life left at death)", " years"),
    "lifespan_sd": Wording("the standard deviation of lifespans", " years"),
    "lifespan_gini": Wording("the Gini coefficient of lifespans", digits=3),
    "lifespan_iqr": Wording("the interquartile range of lifespans", " years"),
    "median_lifespan": Wording("the median lifespan in the life table", " years"),
    "modal_lifespan": Wording("the most common adult lifespan in the life table", " years"),
    "mean_age_at_death": Wording("the mean age at death", " years"),
    "median_age_at_death": Wording("the median age at death", " years"),
    **{
        name: Wording(f"the {words} in age-adjusted death rates", unit, digits, True)
        for name, (words, unit, digits) in INDICES.items()
    },
    "gap": Wording("the gap in life lost (GAP)", _YEARS, 0),
    "rate_ratio_change": Wording("the change in the ratio of age-adjusted death rates", digits=2, is_adjusted=True),
    "rate_difference_change": Wording("the change in the gap in age-adjusted death rates", _RATE, is_adjusted=True),
    "gap_change": Wording("the change in the gap in life lost (GAP)", _YEARS, 0),
    "life_expectancy_gap_change": Wording("the change in the gap in life expectancy", " years", 2),
    "life_expectancy_part": Wording("the part of the difference in life expectancy", " years", 2),
    "predicted_deaths": Wording("the predicted (modelled) number of deaths", digits=0),
    "births": Wording("the number of births", digits=0),
    "infant_deaths": Wording("the number of infant deaths", digits=0),
    **{
        f"{name}_rate": Wording(f"the {name} mortality rate", _BIRTHS)
        for name in ("infant", "neonatal", "postneonatal")
    },
    "maternal_rate": Wording("the maternal mortality rate", " per 100,000 live births"),
    "late_maternal_rate": Wording("the rate of late maternal deaths", " per 100,000 live births"),
}
_OF_INFANTS = re.compile("births|infant|natal")
# These are themselves comparisons.
RELATIVE = ("gap", "rate_ratio", "smr", *OF_CHANGE)
_REFERENCES = {"area": "areas", "race_ethnicity": "races", "sex": "sexes"}


def noun(answer: Answer) -> str:
    measure, about = answer.question.measure, answer.about
    said = WORDINGS[measure].noun.format(ypll_age=about["ypll_age"])
    if measure == "population" and len(about["periods"]) > 1 and "period" not in answer.by:
        return "the number of person-years"
    if measure == "life_expectancy" and "age" not in answer.by and "age_group" not in answer.by:
        first, end = about["age_from"], about["age_to"]
        said += f" at {first or 'birth'}" if end == OPEN_AGE else f" between the ages of {first} and {end}"
    if measure in INDICES:
        said += f" across the levels of {heading(answer.by[-1]).lower()}"
    if about["causes"] != ["All"] and "cause" not in answer.by and "maternal" not in measure:
        causes = " and ".join(re.sub("(?i)^(?=with)", "any cause ", cause) for cause in about["causes"])
        said += f" {'for' if measure in RELATIVE else 'from'} {causes}"
    return said


def group(answer: Answer) -> str:
    """Whom and when all the rows are about."""
    about, named = answer.about, dict[str, list[str]]()
    for each in about["levels"] or ():
        named.setdefault(each["dimension"], []).append(each["level"])
    parts = [
        f"{'' if name in ('area', 'sex', 'race_ethnicity') else name.replace('_', ' ') + ' '}{' + '.join(levels)}"
        for name, levels in named.items()
        if name not in answer.by or (len(levels) == 1 and answer.rows[0][name] != levels[0])
    ]
    first, end = about["age_from"], about["age_to"]
    has_ages = not _OF_INFANTS.search(answer.question.measure) and not {"age", "age_group"} & set(answer.by)
    if has_ages and (first, end) != (0, OPEN_AGE) and answer.question.measure != "life_expectancy":
        parts.append(
            f"ages {first}+" if end == OPEN_AGE else f"age {first}" if end == first + 1 else f"ages {first}–{end - 1}"
        )
    if "period" not in answer.by and (periods := about["periods"]) != ["All"]:
        parts.append(
            periods[0]
            if len(periods) == 1
            else f"{periods[0]} to {periods[-1]}"
            if about["is_unbroken"]
            else " + ".join(periods)
        )
    return ", ".join(parts)


def reference(answer: Answer) -> str:
    about = answer.about
    if about["reference"].lower() == "previous":
        named = {row["reference"] for row in answer.rows}
        return str(*named) if len(named) == 1 else "the period before"
    if about["reference"] not in ("Rest", "All"):
        return str(about["reference"])
    if (names := about["compared_by"] or []) in (["cause"], ["period"]):
        return f"all {names[0]}s"
    if (about["reference"], names) == ("Rest", ["sex"]):
        return "the other sex"
    kinds = " and ".join(_REFERENCES.get(name, f"levels of {name.replace('_', ' ')}") for name in names)
    return f"the other {kinds}" if about["reference"] == "Rest" else f"all {kinds} together"


def title(answer: Answer) -> str:
    said = noun(answer).removeprefix("the ")
    said += f" by {' and '.join(map(heading, by)).lower()}" if (by := _row_dimensions(answer)) else ""
    said += f", against {reference(answer)}" if answer.is_compared else ""
    return said[0].upper() + said[1:] + (f": {whom}" if (whom := group(answer)) else "")


def heading(dimension: str) -> str:
    return "Race and ethnicity" if dimension == "race_ethnicity" else dimension.replace("_", " ").capitalize()


def label(answer: Answer, row: Row) -> str:
    return ", ".join(str(row[name]) for name in _row_dimensions(answer))


def _row_dimensions(answer: Answer) -> list[str]:
    """An index runs across the last one."""
    return answer.by[: -1 if answer.question.measure in INDICES else None]


def is_in_years(measure: str) -> bool:
    """Such figures are compared by their difference, and others by their ratio."""
    return bool(re.search("life_expectancy|lifespan|age_at_death", measure))


def basis(answer: Answer) -> str:
    """What a reader needs to know to quote any of its figures."""
    wording, about = WORDINGS[answer.question.measure], answer.about
    said = [f"Dataset {about['dataset']}{' (synthetic data)' if answer.is_synthetic else ''}."]
    if wording.unit not in ("", "%"):
        said.append(f"Figures are{' in' if 'years' in wording.unit else ''}{wording.unit}.")
    if wording.is_adjusted:
        said.append(f"Rates are adjusted to the standard {about['standard']}.")
    if answer.question.measure == "smr" and not answer.is_compared:
        rates = "the given reference rates" if about["has_reference_rates"] else "the rates of everyone of the same sex"
        said.append(f"Expected deaths are at {rates}.")
    if any(row["ci_lower"] is not None for row in answer.rows):
        said.append(f"Intervals are {100 * about['confidence']:g}%.")
    return " ".join(said)


def footnote(answer: Answer) -> str:
    """Its basis, and the key to the mark of an unreliable figure if it has one."""
    if any(_is_unreliable(row) for row in answer.rows):
        return f"{basis(answer)} {UNRELIABLE} Unreliable: it rests on few deaths."
    return basis(answer)


def _is_unreliable(row: Row) -> bool:
    """Of the row's own figure. Its comparison is also unreliable where its reference is."""
    is_reliable = row["reliable"] if row["measure"] in RELATIVE else row["about"]["is_reliable"]
    return is_reliable is False and row["value"] is not None


def _between(low: float | None, high: float | None, digits: int) -> str:
    if low is None:
        return ""
    return f"{number(low, digits)} or more" if high is None else f"{number(low, digits)} to {number(high, digits)}"


def _value(row: Row, digits: int) -> str:
    if row["value"] is not None:
        return number(row["value"], digits)
    return _between(row["value_min"], row["value_max"], digits) or "-"


def _reference_value(row: Row, digits: int) -> str:
    if row["reference_value"] is not None:
        return number(row["reference_value"], digits)
    return _between(row["about"]["reference_min"], row["about"]["reference_max"], digits)


def _side(row: Row) -> str | None:
    if row["difference_ci_lower"] is None:
        return None
    return "higher" if row["difference_ci_lower"] > 0 else "lower" if row["difference_ci_upper"] < 0 else "unclear"


def p_value(p: float | None) -> str:
    """Never rounded across 0.05."""
    if p is None:
        return ""
    return "<0.001" if p < 0.001 else f"{p:.4f}" if round(p, 3) == 0.05 else f"{p:.3f}" if p < 0.1 else f"{p:.2f}"


def sentence(answer: Answer) -> str:
    """It claims no more than the intervals allow."""
    whom = group(answer)
    said = f"{f'For {whom}, ' if whom else ''}{noun(answer)} "
    said += _of_one(answer, answer.rows[0]) if len(answer.rows) == 1 else _of_several(answer)
    if any("partial_period" in (row["note_codes"] or "") for row in answer.rows):
        said += ", but a period is incomplete"
    if any("provisional" in (row["note_codes"] or "") for row in answer.rows):
        said += f"; {'the figure is' if len(answer.rows) == 1 else 'recent figures are'} provisional"
    return f"{'Synthetic data. ' if answer.is_synthetic else ''}{said[0].upper()}{said[1:]}."


def _of_one(answer: Answer, row: Row) -> str:
    measure = answer.question.measure
    wording = WORDINGS[measure]
    said = f"for {label(answer, row)} " if _row_dimensions(answer) else ""
    said += f"{'was' if row['value'] is not None else 'lay in the range'} {_value(row, wording.digits)}{wording.unit}"
    remarks = (
        [f"{100 * answer.about['confidence']:g}% interval {_between(row['ci_lower'], row['ci_upper'], wording.digits)}"]
        if row["ci_lower"] is not None
        else []
    )
    if _is_unreliable(row):
        remarks.append("unreliable, from few deaths")
    said += f" ({'; '.join(remarks)})" if remarks else ""
    if not answer.is_compared:
        return said
    theirs = "" if measure in RELATIVE else _reference_value(row, wording.digits)
    said += f", against {f'{theirs} for ' if theirs else ''}{reference(answer)}"
    verdicts = {"higher": "clearly higher", "lower": "clearly lower", "unclear": "no clear difference"}
    codes = (row["note_codes"] or "").split()
    is_filling = "provisional" in codes and answer.about["compared_by"] == ["period"]
    if "too_early" in codes or (is_filling and _side(row) == "unclear"):
        said += ": too early to tell"
    elif side := _side(row):
        p = p_value(row["p_value"])
        said += f": {verdicts[side]}" + (f" (p {'< 0.001' if p.startswith('<') else f'= {p}'})" if p else "")
    return said


def _least(row: Row) -> float:
    return float(row["value_min"] if row["value"] is None else row["value"])


def _most(row: Row) -> float:
    most = row["value_max"] if row["value"] is None else row["value"]
    return math.inf if most is None else float(most)


def _of_several(answer: Answer) -> str:
    wording = WORDINGS[answer.question.measure]
    known = [row for row in answer.rows if row["value_min"] is not None]
    if len(known) < 2:
        return _of_one(answer, known[0]) + ", and no other row has a figure"

    def named(row: Row, unit: str = wording.unit) -> str:
        doubt = "; unreliable" if row["reliable"] is False else ""
        return f"{_value(row, wording.digits)}{unit} ({label(answer, row)}{doubt})"

    lowest, highest = min(known, key=_least), max(known, key=_most)
    is_lowest = all(_most(lowest) <= _least(row) for row in known if row is not lowest)
    is_highest = all(_least(highest) >= _most(row) for row in known if row is not highest)
    if is_lowest and is_highest:
        said = f"was lowest at {named(lowest)} and highest at {named(highest, unit='')}"
    elif is_lowest or is_highest:
        end, row, other = ("lowest", lowest, "highest") if is_lowest else ("highest", highest, "lowest")
        said = f"was {end} at {named(row)}; some figures are only ranges, so the {other} is not known"
    else:
        said = "is only a range in some rows, so neither the lowest nor the highest is known"
    if len(known) < len(answer.rows):
        said += f", in the {len(known)} of {len(answer.rows)} rows that have a figure"
    if sides := [side for row in answer.rows if answer.is_compared and (side := _side(row))]:
        higher, lower = sides.count("higher"), sides.count("lower")
        said += f"; against {reference(answer)}, {higher} of {len(sides)} clearly higher and {lower} clearly lower"
        said += ", each tested on its own"
    return said


def table(answer: Answer) -> tuple[dict[str, list[str]], list[str]]:
    """The texts of each column by its heading, and the notes under the table."""
    measure, rows = answer.question.measure, answer.rows
    digits = WORDINGS[measure].digits

    def figures(name: str, digits: int) -> list[str]:
        return ["-" if row[name] is None else number(row[name], digits) for row in rows]

    def intervals(prefix: str, digits: int) -> list[str]:
        return [_between(row[f"{prefix}ci_lower"], row[f"{prefix}ci_upper"], digits) for row in rows]

    def deaths(row: Row) -> str:
        return (
            number(row["deaths"], 0)
            if row["deaths"] is not None
            else _between(row["about"]["deaths_min"], row["about"]["deaths_max"], 0)
        )

    columns = {heading(name): [str(row[name]) for row in rows] for name in _row_dimensions(answer)}
    if measure not in ("deaths", "infant_deaths", "population", "births"):
        columns["Deaths"] = list(map(deaths, rows))
    columns[measure] = [_value(row, digits) + (UNRELIABLE if _is_unreliable(row) else "") for row in rows]
    columns["Interval"] = intervals("", digits)
    if answer.is_compared and measure not in RELATIVE:
        columns["Reference"] = [_reference_value(row, digits) or "-" for row in rows]
        name, own_digits = ("difference", digits) if is_in_years(measure) else ("ratio", 2)
        columns[name.capitalize()] = figures(name, own_digits)
        columns["Its interval"] = intervals(f"{name}_", own_digits)
    if answer.is_compared:
        columns["p"] = [p_value(row["p_value"]) for row in rows]
    return {name: texts for name, texts in columns.items() if any(texts)}, notes(answer)


def notes(answer: Answer) -> list[str]:
    """Each once, after the rows that it is about."""
    found: dict[str, list[str]] = {}
    for row in answer.rows:
        if note := (row["note"] or "").replace(row["about"]["private_note"] or "", "").strip():
            found.setdefault(note, []).append(label(answer, row))
    whom = {
        note: "; ".join(rows[:4]) + (f" and {len(rows) - 4} more" if rows[4:] else "") for note, rows in found.items()
    }
    return [note if len(rows) == len(answer.rows) else f"{whom[note]}: {note}" for note, rows in found.items()]
