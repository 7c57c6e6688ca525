"""What the columns of a list of deaths hold."""

from dataclasses import dataclass, field

from lifegap.read.io.delimited import Row
from lifegap.read.tables.headers import Column


@dataclass
class Layout:
    header: Row
    # With the roles of a table's columns, and certificate, birth_date, age_unit, words, born_year, died_day and so on.
    columns: list[Column]
    # The columns of places that were passed over, and whether those that are used say that they are of residence.
    passed_over: list[Column]
    place: str | None
    # Of residence.
    country: Column | None = None
    is_code_known_by_values: bool = False
    # Columns of codes, any of which could be the underlying cause.
    rivals: list[Column] = field(default_factory=list)
    # By a column's index: SQL that decodes it or makes it from others, and its name as a further dimension.
    decoded: dict[int, str] = field(default_factory=dict)
    dimension_names: dict[int, str] = field(default_factory=dict)

    def having(self, *roles: str) -> list[Column]:
        return [column for role in roles for column in self.columns if column.role == role]

    def add(self, header: str, role: str, value: str) -> None:
        """Add a column that is made from others."""
        self.decoded[len(self.columns)] = value
        self.columns.append(Column(len(self.columns), header, role))

    def value(self, column: Column) -> str:
        return self.decoded.get(column.index, column.sql)
