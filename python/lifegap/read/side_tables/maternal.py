"""Death records that come with births get the maternal causes, whatever their lists of causes are."""

from lifegap import sql
from lifegap.read.findings import DEATH_CODES
from lifegap.read.intake import Intake
from lifegap.read.side_tables.births import Births
from lifegap.read.values import causes, icd


def add_causes(intake: Intake) -> None:
    """They are neither ranked nor added to others. One with no deaths gets a row of none, so that it has a rate."""
    if not (intake.kept(Births).own and intake.has_death_codes() and intake.deaths_are_records()):
        return
    codes = sql.column(intake.con, f"select distinct unnest({DEATH_CODES}).code as code from counts")
    is_icd9 = icd.is_icd9(tuple(each for code in filter(None, codes) for each in icd.span(code)))
    keys, rows = intake.cell_keys("cause"), f"from counts where cause = 'All' and len({DEATH_CODES}) > 0"
    for cause in causes.built_in("maternal") if is_icd9 is False else ():
        if cause.name not in intake.causes:
            intake.causes[cause.name] = cause
            intake.nested_causes.add(cause.name)
        if cause.name in intake.levels("cause"):
            continue
        own = [code for code in filter(None, codes) if icd.lies_within(icd.span(code), cause.codes)]
        intake.con.execute(
            f"""
            insert into counts by name
            select source, {keys}, $name as cause, 0 as deaths_read,
                coalesce(list_sum([each.deaths for each in codes if list_contains($own::varchar[], each.code)]), 0)
                    as deaths_min,
                deaths_min as deaths_max
            from (select source, {keys}, {DEATH_CODES} as codes {rows})
            qualify deaths_min > 0 or row_number() over (order by deaths_min desc, age_from is null, {keys}) = 1
            """,
            {"name": cause.name, "own": own},
        )
