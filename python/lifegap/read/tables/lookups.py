"""Translates a loaded sheet. Python reads each distinct value; SQL does the rows."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

from lifegap import sql
from lifegap.errors import BadValueError, InputError, UnreadTableError
from lifegap.read.findings import Findings
from lifegap.read.io import error_cells
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables.headers import MEASURES, Column

T = TypeVar("T")
Key = tuple[str, ...]


class Lookups:
    """Collects the joins that translate the table `sheet`, and the expression for each output column."""

    def __init__(self, findings: Findings, sheet: Sheet, *, is_private: bool = False) -> None:
        """With `is_private`, the rows are people, and no message has a value."""
        self.is_private = is_private
        self.findings = findings
        self.sheet = sheet
        self.joins: list[str] = []
        self.selected: dict[str, str] = {}
        # Of a financial year, where the sheet's title says it.
        self.first_month: int | None = None
        self.drops_rows = False
        # The dimensions in which some row has no label.
        self.blank: set[str] = set()
        self.has_blank_ages = False

    def distinct(self, columns: Sequence[Column], where: str = "true") -> list[Key]:
        names = ", ".join(column.sql for column in columns)
        query = f"select {names} from sheet where {where} group by all order by min(line)"
        return self.findings.con.execute(query).fetchall()

    def read(self, columns: Sequence[Column], parse: Callable[[], T]) -> T:
        """Run a parser, and give any bad value its line and column."""
        try:
            return parse()
        except BadValueError as error:
            said = f"the value {error.cause}" if self.is_private else str(error)
            for column in columns:
                if line := sql.scalar(
                    self.findings.con, f"select min(line) from sheet where {column.sql} = ?", [error.value]
                ):
                    said = f"in column {column.header!r}, {said}"
                    if "--" in error.cause:
                        raise InputError(self.sheet.name, line, said) from None
                    # With no setting to answer it, the header may have been looked for in the wrong row.
                    raise UnreadTableError(self.sheet.name, line, said, is_of_shape=False) from None
            raise InputError(self.sheet.name, None, said) from None

    def join(self, columns: Sequence[Column], types: Mapping[str, str], found: Mapping[Key, Sequence[object]]) -> str:
        """Join a table from the columns' values to new ones, and return its name."""
        self._refuse_errors(columns, found)
        table = f"lookup_{len(self.joins)}"
        keys = {f"k{i}": "varchar" for i in range(len(columns))}
        sql.create_table(self.findings.con, table, {**keys, **types}, [(*key, *value) for key, value in found.items()])
        condition = " and ".join(f"sheet.{column.sql} = {table}.k{i}" for i, column in enumerate(columns))
        self.joins.append(f"left join {table} on {condition}")
        return table

    def _refuse_errors(self, columns: Sequence[Column], keys: Iterable[Key]) -> None:
        """A failed formula must not become a label. Among counts, #N/A is a count that is not known."""
        for column, text in (pair for key in keys for pair in zip(columns, key, strict=True)):
            if column.role not in (*MEASURES, "value", "age_share") and error_cells.is_error(text):
                line = sql.scalar(self.findings.con, f"select min(line) from sheet where {column.sql} = ?", [text])
                cause = f"in column {column.header!r}, {text} is a spreadsheet's error. Correct it, or clear the cell."
                raise InputError(self.sheet.name, line, cause)

    def add_labels(self, name: str, columns: Sequence[Column], found: Mapping[Key, str | None]) -> None:
        """A label of None drops its rows. A blank one is settled in query()."""
        table = self.join(columns, {"label": "varchar"}, {key: [label] for key, label in found.items()})
        self.selected[name] = f"{table}.label"
        if "" in found.values():
            self.blank.add(name)

    def query(self, values: Mapping[str, str], label_names: Sequence[str], *, dropped: bool = False) -> str:
        """A blank label means All in a row that is marked as a total, and Unknown elsewhere."""
        selected = dict(self.selected)
        named = [selected[name] for name in label_names if name in selected]
        is_total = " or ".join([f"{label} = 'All'" for label in named] + [selected.get("is_total", "false")])
        for name in label_names:
            if name in self.blank:
                selected[name] = f"if({selected[name]} = '', if({is_total}, 'All', 'Unknown'), {selected[name]})"
        selected["is_total"] = f"({is_total})"
        listed = ", ".join(f"{value} as {sql.identifier(name)}" for name, value in {**selected, **values}.items())
        kept = " and ".join([f"{label} is not null" for label in named] or ["true"])
        return f"select line, {listed} from sheet {' '.join(self.joins)} where ({kept}) != {dropped}"
