"""Numbers such as 9999 that stand for a hidden or missing count."""

from lifegap import sql
from lifegap.read.findings import DEATHS_READ, Check
from lifegap.read.intake import Intake

_CODES = [int(digit * length) for digit in "789" for length in range(3, 9)]


def look_for(intake: Intake) -> None:
    """A code is far commoner than the numbers near it, or far above every other."""
    if "large_counts" in intake.settings.confirm:
        return
    tables = intake.sources("table")
    for what, column in (("deaths", "deaths_min"), ("population", "population")):
        rows = f"from counts where {tables}"
        query = f"""
            select {column}, count(distinct (source, line)), min((source, line))
            {rows} and {column} in ({", ".join(map(str, _CODES))}) group by 1 order by 1
        """
        for value, times, (source, line) in intake.con.execute(query).fetchall():
            query = f"""
                select count_if({column} between 0.9 * $1 and 1.1 * $1), max({column})
                {rows} and {column} != $1 and line is not null
            """
            near, largest = intake.con.execute(query, [value]).fetchall()[0]
            is_heaped = times > 2 + 5 * near / (0.2 * value) and _is_in_several_bands(intake, rows, column, value)
            if is_heaped or (largest and value > 3 * largest):
                message = (
                    f"{intake.origins[source].name}, line {line}: {value:.0f} in the {what} looks like a code for a"
                    " hidden or missing count, so it was read as unknown."
                )
                remedy = "If it hides a count of 1-9, write Suppressed. If it is real, use --confirm large_counts."
                blanked = f"deaths_read = {DEATHS_READ}, deaths_min = null, deaths_max" if what == "deaths" else column
                intake.con.execute(f"update counts set {blanked} = null where {tables} and {column} = {value}")
                check = Check("plausible", f"{value:.0f} in the {what}", times, 0, None, message, None, remedy)
                intake.add_check(check)


def _is_in_several_bands(intake: Intake, rows: str, column: str, value: float) -> bool:
    """One cell's true count may be repeated, for each cause or year or in totals."""
    query = f"select count(distinct (area, age_from)) > 1 {rows} and {column} = {value}"
    return bool(sql.scalar(intake.con, query))
