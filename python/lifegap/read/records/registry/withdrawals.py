"""The rows of a list that do not count: void and alias records, and those that the setting `keep` leaves out."""

from lifegap import sql
from lifegap.errors import InputError
from lifegap.read.intake import Intake
from lifegap.read.io.sheets import Sheet
from lifegap.read.records.registry import ije
from lifegap.read.records.registry.layout import Layout
from lifegap.read.tables import keeping

_VOID, _ALIAS, _NOT_KEPT = "void records", "alias records", "rows that --keep leaves out"


def columns(sheet: Sheet, layout: Layout) -> list[str]:
    """SQL for what set_aside() needs of each row."""
    found = [f"({' or '.join(map(ije.is_ticked, layout.having(f))) or 'false'}) as is_{f}" for f in ("void", "alias")]
    unread = (
        f"not ({ije.is_ticked(flag)} or {ije.is_clear(flag)} or {flag.sql} = '')" for flag in layout.having("void")
    )
    filtered = ", ".join(f"c{index}" for index in keeping.columns(sheet, layout.header).values())
    return [*found, f"({' or '.join(unread) or 'false'}) as is_flag_unread", f"[{filtered}]::varchar[] as filtered"]


def set_aside(intake: Intake, sheet: Sheet, layout: Layout) -> bool:
    """Take those rows out of the table `sheet`, and say whether any are left.

    An alias record repeats a death under another name. The others are the latest word on their certificate, so they
    wait in `withdrawn` until all lists are read.
    """
    con = intake.con
    if line := sql.scalar(con, "select min(line) from sheet where is_flag_unread"):
        header = layout.having("void")[0].header
        cause = f"{header!r} is neither yes nor no. Write 1 for a void record, or use --column '{header}=ignore'."
        raise InputError(sheet.name, line, cause)
    reason = f"""case when is_alias then '{_ALIAS}' when is_void then '{_VOID}'
        when filtered in (select * from turned_away) then '{_NOT_KEPT}' end"""
    sql.create_table(con, "turned_away", {"filtered": "varchar[]"}, _turned_away(intake, sheet, layout), temporary=True)
    con.execute(
        f"""
        create table if not exists withdrawn (source integer, line bigint, certificate varchar, reason varchar);
        insert into withdrawn select {len(intake.origins) - 1}, line, certificate, {reason} as reason from sheet
        where reason is not null and not is_alias
        """
    )
    counts = dict(con.execute(f"select {reason}, sum(n) from sheet group by 1").fetchall())
    for name in (_VOID, _ALIAS, _NOT_KEPT):
        intake.leave_out(name, counts.get(name))
    if condition := keeping.in_words(sheet, layout.header):
        message = f"{sheet.name}: kept the rows whose {condition}, and left out {counts.get(_NOT_KEPT, 0):,}."
        intake.note("rows_left_out", message, "")
    if counts.keys() - {None}:
        con.execute(f"delete from sheet where {reason} is not null")
    return None in counts


def _turned_away(intake: Intake, sheet: Sheet, layout: Layout) -> list[tuple[list[str]]]:
    if not (places := list(keeping.columns(sheet, layout.header).values())):
        return []
    is_kept, width = keeping.test(intake, sheet, layout.header), range(max(places) + 1)
    return [
        (values,)
        for values in sql.column(intake.con, "select distinct filtered from sheet")
        if not is_kept([values[places.index(index)] if index in places else "" for index in width])
    ]


def cancel_earlier_rows(intake: Intake, order: list[int]) -> None:
    """`order` has the lists from the earliest."""
    for reason in sql.column(intake.con, "select distinct reason from withdrawn order by 1"):
        query = f"""
            delete from listed using withdrawn where listed.certificate = withdrawn.certificate and reason = ?
                and (list_position({order}, listed.source), listed.line)
                    < (list_position({order}, withdrawn.source), withdrawn.line)
        """
        intake.leave_out(reason, sql.scalar(intake.con, query, [reason]))
