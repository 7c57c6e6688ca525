"""Labels of groups: the same group gets the same label, however a file spells it."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache

from lifegap import origins, project

ALL = "All"
UNKNOWN = "Unknown"
# What recode turns a level into to leave it out.
LEFT_OUT = "ignore"

# Columns of the tables, which a further dimension cannot be named after.
_TAKEN = """
    dataset age_from age_to age_limit deaths deaths_min deaths_max population population_se rate rate_min rate_max
    ci_lower ci_upper ci_method note standard se reliable observed expected smr ypll yll adjusted_rate dimension
    measure reference ratio difference reversed mx qx survivors person_years ex years gap gap_years metric loss
    value depth split_by level change model score points hazard_ratio high_risk p_value outsurvival rank share
    statistic representation population_share other_group name part parts source line group_id block_id root_id
    bands stratum digit confidence draws seed problem only_sex caveat rowid extra kind low high total bounds
    note_codes stratum_labels stratum_id dataset_id deaths_source_id population_source_id dimension_order
    q_value race_ratio reliability is_official death_weight verdict against_deaths from_rates from_ages age_share
    sd_threshold births neonatal_deaths postneonatal_deaths cause_list
    span periods segment joinpoints baseline fitted excess percent parent areas prior_weight age_label row_key
    state_code area_code area_parent starts_on ends_on group_key part_of crude_rate ypll_rate life_expectancy
    deaths_read published_rate_min published_rate_max published_adjusted_rate_min published_adjusted_rate_max
    published_percent_min published_percent_max published_se published_ci_lower published_ci_upper reason layout
"""
_RAISED = "⁰¹²³⁴-⁹ᵃ-ᵛᶜᶠ"
_MARK = rf"[*†‡§¶]|(?<= )\((?-i:[a-e])\)|\[(?:(?:foot)?notes? ?)?(?:\d\d?|[a-z])\]|⁽?[{_RAISED}](?:,(?=[{_RAISED}]))?⁾?"
# ICD-10's *U01, a density's km² and a unit's 10³ are not marked.
_MARKS = re.compile(
    rf"^(?!\*U\d\d)(?:(?:{_MARK}) ?){{1,9}}|(?!(?<=km)²|(?<=\bm)²|(?<=\b10)[³⁴⁵⁶])(?: ?(?:{_MARK})){{1,9}}$",
    re.IGNORECASE,
)


def clean(text: str) -> str:
    """Without invisible characters, odd spaces or differences of Unicode form."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split())
    text = re.sub("[\u200b\u2060\ufeff\x00\x1a]", "", unicodedata.normalize("NFC", text))
    text = re.sub("[０-９Ａ-Ｚａ-ｚ]", lambda wide: unicodedata.normalize("NFKC", wide[0]), text)
    return " ".join(text.split()).strip("\u200c\u200d")


def unmarked(text: str) -> str:
    """Without footnote marks at either end. A text that is only a mark keeps it."""
    text = clean(text)
    if text.isascii() and not set(text) & set("*[)"):
        return text
    return _MARKS.sub("", text) or text


@lru_cache(maxsize=1 << 16)
def key(text: str) -> str:
    """What is left of a header or label when case and punctuation are ignored."""
    return " ".join(re.findall(r"[^\W_]+", clean(text).casefold()))


def column_name(header: str) -> str:
    """The column that a further dimension becomes."""
    name = key(header).replace(" ", "_")[:55] or "further"
    return f"{name}_group" if name in _TAKEN.split() or name.startswith(("is_", "has_")) else name


@cache
def _synonyms() -> dict[tuple[str, str], str]:
    found = {("area", key(row["name"])): row["name"] for row in project.seed("states")}
    for row in project.seed("label_synonyms"):
        for synonym in [row["label"], *row["synonyms"].split("|")]:
            found[row["dimension"], key(synonym)] = row["label"]
    return found


@cache
def states() -> dict[str, dict[str, str]]:
    """Each state's row of the seed, by name, abbreviation and FIPS code."""
    return {key(row[by]): row for row in project.seed("states") for by in ("name", "abbrev", "fips")}


@lru_cache(maxsize=1 << 16)
def standard_label(dimension: str, text: str) -> str:
    text = unmarked(text)
    word = key(text)
    # Signs matter in other labels: "< high school" is not "high school".
    if not re.search("[<>≤≥+]", text):
        if found := _synonyms().get((dimension, word)) or (word and _synonyms().get(("any", word))):
            return found
        if word in ("na", "n a", "nan", "null") and dimension != "area":
            return UNKNOWN
    if dimension == "race_ethnicity":
        race = re.sub(r"\b(non ?hispanic|not hispanic)( or latino)?\b|\bnh\b|\balone\b", " ", word)
        if race != word and (found := _synonyms().get((dimension, key(race)))):
            return found if race == re.sub(r"\balone\b", " ", word) else f"Non-Hispanic {found}"
    return clean(text) or UNKNOWN


def is_unknown(label: str) -> bool:
    return label == UNKNOWN or label.endswith(origins.NOT_STATED)


def race_and_origin(race: str | None, origin: str | None) -> tuple[str | None, str | None]:
    """Join standard labels of race and Hispanic origin into one. None is a column that the file lacks.

    Returns the label, and the race again where the row is only a part of that label: Hispanic is the sum
    over races. The label is None for a subtotal that would overlap the other groups.
    """
    if origin is None or race is None:
        return race or origin or ALL, None
    if origin == ALL:
        return (ALL if race == ALL else None), None
    if origin == UNKNOWN and race not in (ALL, UNKNOWN):
        return race + origins.NOT_STATED, None
    if origin in ("Hispanic", UNKNOWN):
        return origin, None if race == ALL else race
    if race == UNKNOWN:
        return UNKNOWN, "Non-Hispanic"
    return (None if race == ALL else f"Non-Hispanic {race}"), None


def overlapping_subtotal(joined: Iterable[tuple[str | None, str | None] | None]) -> tuple[str, None] | None:
    """What race_and_origin gives for all races of unstated origin, if the same file has those deaths race by race."""
    by_race = any(pair and pair[0] and pair[0].endswith(origins.NOT_STATED) for pair in joined)
    return (UNKNOWN, None) if by_race else None


def origin_label(text: str) -> str:
    word = key(unmarked(text))
    if word in ("yes", "y", "true", "no", "n", "false"):
        return "Hispanic" if word[0] in "yt" else "Non-Hispanic"
    return standard_label("race_ethnicity", text)
