"""Labels that only the deaths have, or only the population."""

import json
import re
from collections.abc import Mapping
from difflib import SequenceMatcher
from functools import cache

from lifegap import project, sql
from lifegap.errors import some_of
from lifegap.read.hierarchy import recode
from lifegap.read.hierarchy.tree import Tree
from lifegap.read.intake import Intake
from lifegap.read.values import labels, words
from lifegap.read.values.labels import ALL, LEFT_OUT, UNKNOWN, is_unknown
from lifegap.read.values.place_names import bare_name, same_places


def _sides(intake: Intake, name: str) -> tuple[set[str], set[str]]:
    query = f"select {sql.identifier(name)}, bool_or(cause is not null), count(population) > 0 from counts group by 1"
    rows = [row for row in intake.con.execute(query).fetchall() if row[0] != ALL and not is_unknown(row[0])]
    return {label for label, dies, _ in rows if dies}, {label for label, _, lives in rows if lives}


def _has_rows_of_one_side(intake: Intake) -> bool:
    """Where every row has both deaths and people, their labels cannot differ."""
    return bool(sql.scalar(intake.con, "select 1 from counts where cause is null or population is null limit 1"))


def match_areas(intake: Intake) -> bool:
    """Only where it matches most of them: Washington County is not the state."""
    if not _has_rows_of_one_side(intake):
        return False
    dying, living = _sides(intake, "area")
    found = same_places(dying - living, living - dying)
    if not found or 2 * len(found) + 2 * len(dying & living) <= len(dying):
        return False
    old, new = min(found.items())
    intake.note("areas_matched", f"{len(found):,} areas were matched by name, such as {old} to {new}.", "")
    for old, new in found.items():
        intake.respell("area", old, new)
    return recode.relabel(intake, "area", found)


def _same_label(name: str, label: str, spare: list[str]) -> str | None:
    """The one label of the population that this is a slip of, or short for. Two real names are never one."""
    own = labels.key(label)
    if name == "area":
        is_real = words.is_state(label) or bare_name(label)[0] in _county_names()
    else:
        is_real = own.removeprefix("non hispanic ") in {labels.key(r["label"]) for r in project.seed("label_synonyms")}

    def fits(other: str) -> bool:
        word = labels.key(other)
        if re.findall(r"\d+", own) != re.findall(r"\d+", word):
            return False
        if name == "area":
            return not is_real and SequenceMatcher(None, bare_name(label)[0], bare_name(other)[0]).ratio() >= 0.8
        plain, initials = word.removeprefix("non hispanic "), "".join(part[0] for part in word.split())
        is_short_for = own == initials or (plain.startswith(own) and len(own) <= 3)
        return not is_real and (is_short_for or SequenceMatcher(None, own, word).ratio() >= 0.8)

    found = list(filter(fits, spare))
    return found[0] if len(found) == 1 else None


@cache
def _county_names() -> set[str]:
    return {bare_name(row["name"])[0] for row in project.seed("counties")}


def _line(name: str, changes: Mapping[str, str]) -> str:
    return f"recode: {{{name}: {json.dumps(changes, ensure_ascii=False)}}}"


def _remedy(name: str, guesses: Mapping[str, str], others: list[str], has_spare: bool) -> str:
    """Each possible answer, with what it would do."""
    said = []
    if guesses:
        said.append(f"If these are the same, paste this into lifegap.yml: {_line(name, guesses)}.")
    if others and has_spare:
        said.append("Where two labels mean the same people, join them with recode.")
    if others and name == "area":
        left_out = _line(name, dict.fromkeys(others, LEFT_OUT))
        said.append(
            "If the population should have a place, add its people. If it lies outside the population's area,"
            f" {left_out} leaves its deaths out of every figure."
        )
    elif others:
        said.append(
            "If the population lacks those people, add them. If it counts them under its other levels,"
            f" {_line(name, dict.fromkeys(others, UNKNOWN))} keeps their deaths in the total only."
        )
    return " ".join(said)


def warn(intake: Intake, trees: Mapping[str, Tree]) -> None:
    for name, tree in trees.items() if _has_rows_of_one_side(intake) else ():
        dying, living = _sides(intake, name)
        plain = set(tree.finest())
        plain -= {level for dimension, level in intake.hidden_levels if dimension == name and level not in living}
        lacking, spare = sorted((dying - living) & plain), sorted((living - dying) & plain)
        if not (lacking and living):
            continue
        guesses = {label: same for label in lacking[:200] if (same := _same_label(name, label, spare))}
        if guesses:
            intake.suggested_recodes[name] = guesses
        message = f"The labels of {name} do not match. Only the deaths have {some_of(lacking, 12)}."
        message += f" Only the population has {some_of(spare, 12)}." if spare else ""
        others = [label for label in lacking[:200] if label not in guesses]
        intake.warn("labels_unmatched", message, _remedy(name, guesses, others, len(spare) > len(guesses)))
