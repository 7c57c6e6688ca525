"""Counts the deaths that the files hold, those that the readers leave out, and the checks that they make."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lifegap import sql
from lifegap.read.intake import DEATHS_READ, Intake


class Check(NamedTuple):
    check_name: str
    subject: str
    compared: float
    agreed: float
    worst_difference: float | None = None
    # Only where it failed, with no count of deaths in it: it is published.
    message: str | None = None
    detail: str | None = None
    remedy: str | None = None


class Ledger:
    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self._read = 0.0
        self._left_out: dict[str, float] = {}
        self._checks: list[Check] = []

    def count_what_was_read(self) -> None:
        """After the last file, and before any row is changed. A record is one death."""
        origins = self._intake.origins
        tables = [number for number, origin in enumerate(origins) if not origin.is_records]
        query = f"select sum({DEATHS_READ}) from counts where list_contains(cast(? as integer[]), source)"
        self._read += sql.scalar(self._intake.con, query, [tables]) or 0
        self._read += sum(origin.rows for origin in origins if origin.is_records)

    def leave_out(self, reason: str, deaths: float | None) -> None:
        if deaths:
            self._left_out[reason] = self._left_out.get(reason, 0) + deaths

    def pass_over(self, reason: str, deaths: float | None) -> None:
        """For a table's rows that are never stored."""
        self._read += deaths or 0
        self.leave_out(reason, deaths)

    def delete(self, reason: str, where: str, parameters: Sequence[object]) -> None:
        con = self._intake.con
        self.leave_out(reason, sql.scalar(con, f"select sum({DEATHS_READ}) from counts where {where}", parameters))
        con.execute(f"delete from counts where {where}", parameters)

    def add(self, check: Check) -> None:
        self._checks.append(check)
        if check.message and check.message not in (issue.message for issue in self._intake.issues):
            self._intake.warn("check_failed", check.message, check.remedy or "")

    def rows(self) -> Iterator[Check]:
        yield Check("deaths_read", "all files", self._read, self._read)
        yield from (Check("deaths_left_out", reason, deaths, deaths) for reason, deaths in self._left_out.items())
        yield from self._checks
