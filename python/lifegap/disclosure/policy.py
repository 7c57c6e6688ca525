"""A department's policy on small counts, and what can become of a figure under it."""

from dataclasses import dataclass
from enum import IntEnum

from lifegap.errors import LifegapError


class Status(IntEnum):
    """A figure that is made from several groups takes the highest of their statuses."""

    SHOWN = 0
    ROUNDED = 1
    # A figure weighted by age, where the deaths are so few that it could be solved for the counts by age.
    TOO_FEW_TO_WEIGHT = 2
    SECONDARY = 3
    PRIMARY = 4
    # A part of a small total. Nothing is told of it, not even whether it is zero.
    TOO_FEW_TO_DIVIDE = 5
    NOT_RELEASED = 6


@dataclass(frozen=True)
class Policy:
    """Counts from 1 up to, but not including, `threshold` are small. With 0, nothing is withheld."""

    threshold: int = 10
    # Withhold the figures that would otherwise be rounded.
    strict: bool = False
    # Release the data's own age bands, and round nothing.
    exact: bool = False
    exempt_whole_area: bool = False

    def __post_init__(self) -> None:
        if self.threshold < 0:
            raise LifegapError(f"--suppress-below is {self.threshold}, but it must be 0 or more.")

    @property
    def applies(self) -> bool:
        return self.threshold > 1

    @property
    def small(self) -> str:
        return f"1-{self.threshold - 1}"

    def __str__(self) -> str:
        if not self.applies:
            return "No publishing rule was applied: small counts are shown. Do not publish this."
        said = [f"Counts of {self.small} are withheld, with others that would give them away."]
        if self.exempt_whole_area:
            said.append("By the publisher's policy, counts for the whole area are exempt, and are shown however small.")
        if self.strict:
            said.append("Every figure that is weighted by a withheld count is withheld too.")
        elif self.exact:
            said.append("Figures weighted by age are not rounded, and can be solved for the withheld counts by age.")
        else:
            said.append("Figures weighted by such a count are rounded.")
        return " ".join(said)

    def remarks(self) -> dict[Status, tuple[str, str]]:
        """The note and the codes of a figure that has each status."""
        return {
            Status.ROUNDED: ("Rounded to protect small counts.", "rounded"),
            Status.TOO_FEW_TO_WEIGHT: (
                "Withheld to protect the counts by age, which this figure could give away.",
                "withheld protects_another",
            ),
            Status.SECONDARY: ("Withheld to protect another count.", "withheld protects_another"),
            Status.PRIMARY: (f"Withheld: a count of {self.small}.", "withheld small_count"),
            Status.TOO_FEW_TO_DIVIDE: (
                "Not released: it is part of a sum whose small counts could not be protected in another way.",
                "too_few_to_divide not_released",
            ),
            Status.NOT_RELEASED: (
                "Not released: it needs groups that the release lacks. List their dimensions under `publish:`.",
                "not_released",
            ),
        }
