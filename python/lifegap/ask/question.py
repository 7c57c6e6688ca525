"""A question, as the command line, Python and lifegap.yml give it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from lifegap import sql
from lifegap.api import Words

# The measures that compare with the previous period, unless a question names another reference.
OF_CHANGE = (
    "rate_ratio_change",
    "rate_difference_change",
    "gap_change",
    "life_expectancy_gap_change",
    "life_expectancy_part",
)


def words(given: Words | None) -> tuple[str, ...]:
    if given is None:
        return ()
    return tuple(map(str, given)) if isinstance(given, Iterable) and not isinstance(given, str) else (str(given),)


@dataclass(frozen=True)
class Question:
    measure: str
    by: tuple[str, ...] = ()
    # Each is DIMENSION=LEVEL. The periods, the ages and the causes are among them.
    filters: tuple[str, ...] = ()
    versus: str | None = None
    standard: str | None = None
    dataset: str | None = None

    def as_sql(self) -> str:
        """The struct that lifegap_facts.answer() and lifegap_facts.pooled_groups() take."""

        def listed(texts: Iterable[str]) -> str:
            return f"[{', '.join(map(sql.literal, texts))}]::varchar[]"

        texts = {"measure": self.measure, "versus": self.versus, "standard": self.standard, "dataset": self.dataset}
        fields = {
            name: f"{'null' if text is None else sql.literal(text)}::varchar"
            for name, text in (texts | dict.fromkeys(("period", "ages", "cause"))).items()
        }
        fields |= {"group_by": listed(self.by), "filters": listed(self.filters)}
        return f"struct_pack({', '.join(f'{name} := {value}' for name, value in fields.items())})"


def filters_of(where: Mapping[str, Words | None]) -> tuple[str, ...]:
    """An empty list of levels would otherwise mean everyone, so it is passed on as a level that no dataset has."""
    return tuple(
        f"{name}={level}" for name, given in where.items() if given is not None for level in words(given) or ["[]"]
    )
