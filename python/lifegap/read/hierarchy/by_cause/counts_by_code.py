"""Sums a table's counts by ICD code into the causes of the lists.

The table's causes form a tree by their codes. A listed cause has at least the deaths of those that lie within it, and
at most also what is left of those that it splits, once their parts that lie outside it are taken away.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from lifegap import sql
from lifegap.errors import LifegapError, some_of
from lifegap.read.hierarchy.by_cause import pending
from lifegap.read.hierarchy.by_cause.code_tree import Branch, code_tree
from lifegap.read.intake import Intake
from lifegap.read.records import sorting, summed_causes
from lifegap.read.records.sorting import NO, PERHAPS, Doubts
from lifegap.read.records.tally import Tally
from lifegap.read.values import icd
from lifegap.read.values.causes import Cause
from lifegap.read.values.icd import EVERY_CODE
from lifegap.read.values.labels import ALL


class _Term(NamedTuple):
    label: str
    # Whether its least adds to the cause's least, and its most to the cause's most.
    in_least: bool
    in_most: bool
    # Its least is taken from the cause's most.
    is_taken_away: bool = False


def regroup(intake: Intake) -> None:
    """Where the user names cause lists. Records were sorted into them as they were read."""
    of_tables = f"not {intake.of_records()}"
    labels = [intake.causes.get(name, Cause(name)) for name in intake.levels("cause", of_tables) if name != ALL]
    doubts = intake.kept(Doubts)
    doubts.has_unconfirmed_covid |= any(icd.lies_within(c.codes, sorting.COVID_NOT_CONFIRMED) for c in labels)
    if not set(intake.settings.causes) - {"none"}:
        return
    listed = [cause for each in intake.kept(Tally).lists.values() for cause in each]
    is_icd9 = bool(icd.is_icd9(tuple(codes for cause in listed for codes in cause.codes)))
    if is_icd9:
        labels = [Cause(cause.name, cause.codes or _icd9_codes(cause.name)) for cause in labels]
    labels = [cause for cause in labels if not cause.is_mention and (cause.codes or not pending.is_pending(cause))]
    if not any(cause.codes for cause in labels):
        return
    has_icd9 = icd.is_icd9(tuple(codes for cause in labels for codes in cause.codes))
    first_file = sql.scalar(intake.con, f"select min(source) from counts where {of_tables} and cause is not null")
    intake.kept(Tally).causes(intake.origins[first_file].name, is_icd9 if has_icd9 is None else has_icd9)
    _load_cells(intake, of_tables)
    root = code_tree(intake, labels, has_unlisted=any(origin.hides_codes for origin in intake.origins))
    _store_terms(intake, root)
    _replace_rows(intake, f"{of_tables} and list_contains(?, cause)", [cause.name for cause in labels])
    summed_causes.add(intake, intake.kept(Tally).uncounted, of_records=False)
    if mentions := [cause.name for cause in listed if cause.is_mention]:
        message = f"Counts by code have no contributing causes, so {some_of(mentions, 3)} cannot be counted."
        intake.note("no_mentions", message, "They need death records.")


def final_tree(intake: Intake) -> Branch | None:
    """The causes that a dataset of tables ends with, nested by their codes, if they have any and can be."""
    causes = (intake.causes.get(name, Cause(name)) for name in intake.levels("cause") if name != ALL)
    labels = [each for each in causes if not (each.is_mention or each.ages or each.sex or pending.is_pending(each))]
    if any(origin.is_records for origin in intake.origins) or not any(cause.codes for cause in labels):
        return None
    try:
        _load_cells(intake, "true")
        root = code_tree(intake, labels, has_unlisted=any(origin.hides_codes for origin in intake.origins))
    except LifegapError:
        return None
    return replace(root, codes=tuple(codes for each in _covered_codes(intake) for codes in each) or root.codes)


def _icd9_codes(label: str) -> icd.Ranges:
    """As an underlying cause, ICD-9's 800-999 are the external causes, with or without their E."""
    code = label.partition(" ")[0]
    ranges = icd.ranges_or_none(f"{code[:3]}.{code[3:]}" if code.isdigit() and code[3:] else code)
    return tuple((f"E{a[:4]}", f"E{b[:4]}") if "800" <= a < "A" else (a, b) for a, b in ranges)


def _load_cells(intake: Intake, of_tables: str) -> None:
    """The table `by_code` has each cause's deaths once in each cell, and `code_cells` the cells."""
    keys = intake.cell_keys("cause")
    fits = sorting.fits_sql(sorting.limited(intake.cause_lists.values()), "sex")
    rows = f"(select *, hash({keys}) as cell from counts where {of_tables} and cause is not null)"
    intake.con.execute(
        f"""
        create or replace table by_code as
        select cell, cause as label, max(deaths_min) as least, min(deaths_max) as most from {rows} group by all;
        create or replace table code_cells as
        select cell, {keys}, list(distinct source) as sources, {fits} as fits
        from {rows} where cause != 'All' group by cell, {keys};
        create or replace table code_sources as select distinct source, cause as label from {rows}
        """
    )
    query = f"""
        with files as (
            select source, list_sort(list(distinct (age_from, age_to))) as bands, list(distinct cause) as causes,
                list(distinct period) as periods
            from {rows} where cause != 'All' group by source
        )
        select one.source, other.source from files as one, files as other
        where one.bands != other.bands and not list_has_any(one.causes, other.causes)
            and list_has_any(one.periods, other.periods)
        order by all limit 1
    """
    for one, other in intake.con.execute(query).fetchall():
        raise LifegapError(
            f"{intake.origins[one].name} and {intake.origins[other].name} have different codes in different age bands,"
            " so they cannot be summed into one cause. Give them the same bands, or leave out --causes."
        )


def _terms(branch: Branch, found: Mapping[str, Mapping[str, bool]], cause: Cause) -> Iterator[_Term]:
    """`found` has the causes that each branch may count in."""
    is_sure = found[branch.label].get(cause.name)
    if is_sure is None:
        return
    if is_sure or not branch.parts:
        yield _Term(branch.label, is_sure, True)
        return
    inner = [term for part in branch.parts for term in _terms(part, found, cause)]
    if branch.is_sum or branch.is_covered(cause.codes):
        yield from inner
    else:
        yield _Term(branch.label, False, True)
        yield from (_Term(term.label, True, False) for term in inner if term.in_least)
        yield from (_Term(label, False, False, True) for label in _outside(branch, found, cause))


def _outside(branch: Branch, found: Mapping[str, Mapping[str, bool]], cause: Cause) -> Iterator[str]:
    for part in branch.parts:
        yield from _outside(part, found, cause) if cause.name in found[part.label] else [part.label]


def _store_terms(intake: Intake, root: Branch) -> None:
    lists, doubts = list(intake.cause_lists.values()), intake.kept(Doubts)
    limited, uncounted = sorting.limited(lists), intake.kept(Tally).uncounted
    wanted = _countable(intake)
    uncounted |= {cause.name for each in lists for cause in each} - {cause.name for cause in wanted}
    rows = []
    open_ended: set[str] = set()
    for verdicts in sql.column(intake.con, "select distinct fits from code_cells"):
        fits = sorting.fits_of(limited, verdicts)
        found = {branch.label: sorting.causes_of(branch.codes, lists, fits) for branch in root.walk()}
        for cause in (sorting.NATURE_OF_INJURY, sorting.ILL_DEFINED):
            own = [b.label for b in root.walk() if cause.name in found[b.label] and not b.parts]
            rows += [(cause.name, "|".join(verdicts), label, True, True, False) for label in own]
        for cause in wanted:
            terms = list(_terms(root, found, cause)) if fits.get(cause.name) != NO else []
            unsure = {term.label for term in terms if term.in_most and not term.in_least}
            if ALL in unsure and not any(t.label != ALL and not t.is_taken_away for t in terms):
                # The table has none of its codes.
                uncounted.add(cause.name)
                continue
            for branch in (each for each in root.walk() if each.label in unsure) if unsure else ():
                if branch.parts or branch.is_uncoded:
                    open_ended.add(cause.part_of or cause.name)
                elif fits.get(cause.name) != PERHAPS or not icd.lies_within(branch.codes, cause.codes):
                    doubts.add(branch.code_or_label, branch.codes, {cause.name: False}, {})
            rows += [(cause.name, "|".join(verdicts), *term) for term in terms]
    types = {"cause": "varchar", "fits": "varchar", "label": "varchar"} | dict.fromkeys(_Term._fields[1:], "boolean")
    sql.create_table(intake.con, "terms", types, rows)
    if open_ended:
        message = (
            f"Some deaths are under codes that have no row, and may be of {some_of(sorted(open_ended), 4)}."
            " So those causes have no count: a range where there is a total, and else NULL."
        )
        remedy = "Add the rows of every code. In WONDER, choose Show Suppressed, or group by the cause list itself."
        intake.warn("codes_unlisted", message, remedy)
    elif ALL not in intake.levels("cause"):
        message = "The counts by code were summed into the causes of the list. Codes with no row add no deaths."
        intake.note("codes_summed", message, "If the table has only some of a cause's codes, add the others.")


def _covered_codes(intake: Intake) -> list[icd.Ranges]:
    """Of each export that is grouped or filtered by cause."""
    return [origin.covered_codes for origin in intake.origins if origin.covered_codes is not None]


def _countable(intake: Intake) -> list[Cause]:
    """An export of some codes says nothing of a cause that has others too."""
    listed = {cause.name: cause for each in intake.cause_lists.values() for cause in each if not cause.is_mention}
    filters = _covered_codes(intake)
    chosen = tuple(codes for each in filters for codes in each)
    if not filters or icd.lies_within(EVERY_CODE, chosen):
        return list(listed.values())
    whole = [cause for cause in listed.values() if icd.lies_within(cause.codes, chosen)]
    cut = [c.name for c in listed.values() if c not in whole and not c.part_of and icd.overlap(c.codes, chosen)]
    remedy = "Export all causes, or use a list whose causes lie within the export's filter."
    if not whole:
        raise LifegapError(f"{intake.dataset.name}: the export has all the codes of no cause of the list. {remedy}")
    if cut:
        message = f"The export has only some of the codes of {some_of(cut, 4)}, so they are left out."
        intake.note("causes_left_out", message, remedy)
    return whole


def _replace_rows(intake: Intake, where: str, labels: list[str]) -> None:
    """A sum is complete or NULL. It needs a row for each of its codes that the cell's files have."""
    con, keys = intake.con, intake.cell_keys("cause")
    needs_row = "false" if intake.settings.absent_is_zero else "true"
    con.execute(
        f"""
        create or replace table regrouped as
        with needed as (
            select cells.*, terms.* exclude (fits), own.least, own.most,
                not is_taken_away and own.least is null and (
                    own.cell is not null or terms.label = 'All'
                    or ({needs_row} and list_has_any(cells.sources, files.sources))
                ) as is_missing
            from code_cells as cells
            inner join terms on coalesce(array_to_string(cells.fits, '|'), '') = terms.fits
            left join by_code as own on cells.cell = own.cell and terms.label = own.label
            left join (select label, list(source) as sources from code_sources group by label) as files
                on terms.label = files.label
        ),
        sums as (
            select cell, cause, coalesce(sum(least) filter (in_least), 0) as low,
                coalesce(sum(most) filter (in_most), 0) - coalesce(sum(least) filter (is_taken_away), 0) as high,
                bool_or(is_missing) or high < low as is_incomplete
            from needed group by cell, cause
        )
        select list_min(cells.sources) as source, {keys}, cause, fits, 0 as deaths_read,
            if(is_incomplete, null, coalesce(low, 0)) as deaths_min,
            if(is_incomplete, null, coalesce(high, 0)) as deaths_max
        from code_cells as cells cross join (select distinct cause from terms) left join sums using (cell, cause)
        """
    )
    _drop_totals_that_limits_cut(intake)
    con.execute(
        f"insert into counts by name select distinct source, {keys}, population, population_se from counts"
        f" where {where} and population is not null",
        [labels],
    )
    intake.delete("counts by code, which were summed into the causes of the list", where, [labels])
    con.execute("insert into counts by name select * exclude (fits) from regrouped")
    intake.nested_causes -= set(labels)
    left = tuple(name for name in intake.settings.overlapping_causes if intake.label("cause", name) not in labels)
    intake.settings = replace(intake.settings, overlapping_causes=left)
    intake.causes |= {cause.name: cause for each in intake.cause_lists.values() for cause in each}
    query = "select distinct cause from regrouped where deaths_min is null"
    if not intake.settings.absent_is_zero and not _covered_codes(intake) and (blank := sql.column(con, query)):
        message = f"{some_of(sorted(blank), 4)}: some of their codes have no count in some groups, so the sum is NULL."
        intake.warn("codes_lacking", message, "If no row means no deaths, use --absent-is-zero. Else add the counts.")
    con.execute("; ".join(f"drop table {name}" for name in ("by_code", "code_cells", "code_sources", "terms")))
    con.execute("drop table regrouped")


def _drop_totals_that_limits_cut(intake: Intake) -> None:
    """A total over ages or sexes gives a limited cause only a range, where its parts give a count."""
    places = sorting.places_in_fits(limited := sorting.limited(intake.cause_lists.values()))
    for cause in limited:
        is_cut = f"cause = {sql.literal(cause.name)} and fits[{places[cause.name]}] = '{PERHAPS}'"
        totals = {"age_from = 0 and age_to is null": cause.ages, "sex = 'All'": cause.sex}
        for is_total in (test for test, limit in totals.items() if limit):
            intake.con.execute(
                f"delete from regrouped where {is_cut} and {is_total}"
                f" and exists (from regrouped where not ({is_total}))"
            )
        if sql.scalar(intake.con, f"select max(deaths_max) from regrouped where {is_cut}"):
            intake.kept(Doubts).of_limits.add(cause.name)
