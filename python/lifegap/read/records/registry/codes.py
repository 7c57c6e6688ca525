"""A list's causes of death: its codes, or its words."""

from lifegap import sql
from lifegap.errors import BadValueError, InputError, counted, some_of
from lifegap.read.intake import Intake
from lifegap.read.io.sheets import Sheet
from lifegap.read.records.registry.layout import Layout
from lifegap.read.records.tally import Tally
from lifegap.read.tables.cause_columns import is_uncoded, say_found
from lifegap.read.tables.headers import Column
from lifegap.read.tables.lookups import Key, Lookups
from lifegap.read.values import icd
from lifegap.read.values.causes import PENDING, Cause

_MOST_WORDED_CAUSES = 200


def _codes_in(text: str) -> str:
    """SQL for the set of codes in some text, each as icd.read_code gives it."""
    return f"""
        list_sort(list_distinct([
            left(case
                when each[1] between '0' and '9' and length(split_part(each, '.', 1)) < 3
                    then lpad(split_part(each, '.', 1), 3, '0') || split_part(each, '.', 2)
                else replace(each, '.', '')
            end, 5)
            for each in regexp_extract_all(upper({text}), '[A-Z]?[0-9]+[.]?[0-9]*')
        ]))
    """


class Causes:
    def __init__(self, intake: Intake, sheet: Sheet, layout: Layout) -> None:
        self.intake, self.sheet = intake, sheet
        self.code, self.words = (next(iter(layout.having(role)), None) for role in ("code", "words"))
        self.others = layout.having("mentions")
        # Where a death has no code, a further column of underlying causes may have it.
        self.coded = layout.having("code", "spare_code")
        self.listed: list[Cause] = []
        if self.code:
            rows = [cells for line, cells in sheet.head if line > layout.header[0]]
            texts = (cells[c.index] for c in self.coded for cells in rows if len(cells) > c.index)
            codes = (text for text in texts if not is_uncoded(text))
            # Codes that start with E or V are in both revisions.
            self.is_icd9 = next((text[0].isdigit() for text in codes if text[0] not in "EVev"), False)
            self.listed = intake.kept(Tally).causes(sheet.name, self.is_icd9)
            self._say_which_column(layout)
        elif (self.others or layout.rivals) and not self.words and intake.settings.causes != ("none",):
            rivals = (
                f"It could be {some_of(repr(column.header) for column in layout.rivals)}. " if layout.rivals else ""
            )
            cause = (
                f"which column holds the underlying cause? {rivals}Map it with --column 'HEADER=code', or add it. A"
                " contributing cause cannot take its place. To count all causes only, use --causes none."
            )
            raise InputError(sheet.name, layout.header[0], cause)
        if not self.code and not self.words:
            intake.kept(Tally).uncoded.append(sheet.name)
        if not self.code and set(intake.settings.causes) - {"none"}:
            message = f"{sheet.name} has no column of ICD codes, so the cause lists are not used for it."
            intake.warn("no_codes", message, "If it has one, map it with --column 'HEADER=code'.")

    def _say_which_column(self, layout: Layout) -> None:
        first, *spares = self.coded
        if layout.is_code_known_by_values:
            say_found(self.intake, self.sheet, first)
        if spares:
            message = (
                f"{self.sheet.name}: the underlying cause is that in {first.header!r}, or where it has none, that in"
                f" {some_of(repr(column.header) for column in spares)}."
            )
            self.intake.note("cause_columns", message, "To use one column alone, map it with --column 'HEADER=code'.")

    def columns(self) -> list[Column]:
        return [*self.coded, *([self.words] if self.words else [])]

    def mentions(self) -> str:
        """SQL for the list of a row's codes, which is NULL where the contributing ones are not known."""
        if not (self.code and self.others):
            if related := [cause.name for cause in self.listed if cause.is_mention and cause.codes]:
                self._leave_out(related)
            return "cast(null as varchar[])"
        filled = " ".join(f"when regexp_matches({column.sql}, '[0-9]') then {column.sql}" for column in self.coded)
        texts = [f"case {filled} end", *(column.sql for column in self.others)]
        return _codes_in(f"concat_ws(' ', {', '.join(texts)})")

    def _leave_out(self, related: list[str]) -> None:
        self.intake.kept(Tally).uncounted.update(related)
        message = (
            f"{self.sheet.name}: it has no columns of contributing causes, so {some_of(related, 3)} cannot be counted."
        )
        self.intake.warn("no_mentions", message, "Map such columns with --column HEADER=mentions.")

    def values(self, lookups: Lookups) -> dict[str, str]:
        """SQL for `code`, `is_pending`, and `named`: a cause that a death counts in by name."""
        found = {"code": "cast(null as varchar)", "is_pending": "false", "named": "cast(null as varchar)"}
        if self.code:
            keys = lookups.distinct(self.coded)
            codes = lookups.read(
                self.coded, lambda: {key: [next(filter(None, map(self._read_code, key)), None)] for key in keys}
            )
            self._count_disagreements(keys)
            found["code"] = code = lookups.join(self.coded, {"code": "varchar"}, codes) + ".code"
            found["is_pending"] = f"{code} is null"
            if self.listed:
                found["named"] = f"if({code} is null, {sql.literal(PENDING)}, null)"
        elif (
            self.words and self.intake.settings.causes != ("none",) and (table := self._read_words(lookups, self.words))
        ):
            found |= {
                "is_pending": f"{table}.cause = {sql.literal(PENDING)}",
                "named": f"{table}.cause",
            }
        elif self.intake.settings.cause:
            self.intake.kept(Tally).wholes[len(self.intake.origins) - 1] = self.intake.label(
                "cause", self.intake.settings.cause
            )
        self.intake.causes.setdefault(PENDING, Cause(PENDING, is_residual=True))
        return found

    def _count_disagreements(self, keys: list[Key]) -> None:
        if differing := [key for key in keys if len(set(filter(None, map(self._comparable, key)))) > 1]:
            pairs = f"concat_ws(chr(31), {', '.join(column.sql for column in self.coded)})"
            query = f"select sum(n), min(line) from sheet semi join (select unnest(?) as pair) on pair = {pairs}"
            count, line = self.intake.con.execute(query, [list(map("\x1f".join, differing))]).fetchall()[0]
            first, *others = (repr(column.header) for column in self.coded)
            message = (
                f"{self.sheet.name}: in {counted(count, 'row')}, first on line {line}, {first} and"
                f" {some_of(others)} give different causes. That of {first} was used."
            )
            self.intake.note("causes_differ", message, "To use the other, map it with --column 'HEADER=code'.")

    def _comparable(self, text: str) -> str:
        return "" if is_uncoded(text) else text.upper().replace(".", "")

    def _read_code(self, text: str) -> str | None:
        code = None if is_uncoded(text) else icd.read_code(text)
        if code and (code[0].isdigit() != self.is_icd9 and not (self.is_icd9 and code[0] in "EV")):
            revision = f"ICD-{9 if self.is_icd9 else 10}"
            raise BadValueError(
                text, f"is not {revision}, as the first codes are. Build each revision as its own dataset."
            )
        # As an underlying cause, ICD-9's 800-999 are the external causes, with or without their E.
        return f"E{code[:4]}" if code and self.is_icd9 and "800" <= code < "A" else code

    def _read_words(self, lookups: Lookups, column: Column) -> str | None:
        """Free text is no list of causes, and may tell who died."""
        keys = lookups.distinct([column])
        named = {key: PENDING if is_uncoded(key[0]) else self.intake.label("cause", key[0]) for key in keys}
        count = len(set(named.values()))
        if count > _MOST_WORDED_CAUSES or count > 20 + self.intake.origin.rows / 5 or "All" in named.values():
            message = f"{self.sheet.name}: the column {column.header!r} has {count:,} different texts, and is not used."
            self.intake.warn("causes_in_free_text", message, "Add a column of codes or of categories.")
            return None
        return lookups.join([column], {"cause": "varchar"}, {key: [cause] for key, cause in named.items()})
