"""What the readers tell the models about causes: the rows of lifegap_raw.causes."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from lifegap.ages import OPEN_AGE
from lifegap.read.hierarchy.by_cause import counts_by_code, pending
from lifegap.read.intake import Intake
from lifegap.read.values import causes, icd
from lifegap.read.values.causes import Cause


def lists_of(intake: Intake, names: list[str]) -> dict[str, list[Cause]]:
    """The causes that have deaths, by list. Those of no list go with the first."""
    overlapping = {intake.label("cause", name) for name in intake.settings.overlapping_causes} | intake.nested_causes
    present = set(names) - {"All", *overlapping}
    lists = {name: [c for c in listed if c.name in present] for name, listed in intake.cause_lists.items()} or {"": []}
    rest = present - {cause.name for listed in lists.values() for cause in listed}
    next(iter(lists.values())).extend(intake.causes.get(name, Cause(name)) for name in sorted(rest))
    return lists


def rows(intake: Intake, names: list[str]) -> Iterator[dict[str, object]]:
    lists = lists_of(intake, names)
    exclusive = causes.summable(lists.values()) - intake.unsummed_causes
    own = {path.stem for path in intake.settings.causes if isinstance(path, Path)}
    ranked = {name: causes.ranked(listed, with_overlaps=name in own) for name, listed in lists.items()}
    nested = _nested_by_code(intake)
    for name, first, last in _ages(intake):
        rivals = {title: listed for title, listed in ranked.items() if name in (cause.name for cause in listed)}
        cause = intake.causes.get(name, Cause(name))
        if pending.is_pending(cause) or (not (cause.codes or cause.is_marked) and causes.RESIDUAL.fullmatch(name)):
            rivals = {}
        yield {
            "cause": name,
            "is_exclusive": name in exclusive,
            "is_rankable": bool(rivals),
            "is_pending": pending.is_pending(cause),
            "ranked_in": "|".join(rivals),
            "overlaps_rivals": any(
                o.name != name and causes.overlap(cause, o) for each in rivals.values() for o in each
            ),
            "definition": json.dumps(asdict(cause)) if cause.codes else None,
            "half_of": cause.half_of,
            "age_from": first,
            "age_to": last,
            "codes": cause.words if cause.codes and not (cause.ages or cause.sex) else None,
        } | nested.pop(name, {})
    yield from ({"cause": name, "is_exclusive": False, "is_rankable": False, **row} for name, row in nested.items())


def _nested_by_code(intake: Intake) -> dict[str, dict[str, object]]:
    """What a question needs to sum a table's causes by their codes. The root is its own parent."""
    if not (root := counts_by_code.final_tree(intake)):
        return {}
    pairs = [(root, root), *((parent, part) for parent in root.walk() for part in parent.parts)]
    return {
        own.label: {"codes": icd.as_text(own.codes), "code_parent": parent.label, "has_unlisted_codes": not own.is_sum}
        for parent, own in pairs
    }


def _ages(intake: Intake) -> list[tuple[str, int, int | None]]:
    """Each cause covers the ages of the files that it is in. Records cover all ages, whoever died."""
    query = f"""
        with spans as (
            select source, list(distinct cause) as causes,
                -- All ages beside 18+ and 65+ is one more open band, and not their sum.
                if(count(age_to) = 0, min(age_from), min(age_from) filter (where age_from > 0 or age_to is not null))
                    as first,
                max(coalesce(age_to, {OPEN_AGE})) filter (where age_from > 0 or age_to is not null) as last
            from counts where cause is not null group by source
        )
        select cause, if(bool_or(is_records), 0, coalesce(min(first), 0)),
            if(bool_or(is_records), null, nullif(max(last), {OPEN_AGE}))
        from (select *, unnest(causes) as cause, {intake.of_records()} as is_records from spans)
        group by cause
    """
    return intake.con.execute(query).fetchall()
