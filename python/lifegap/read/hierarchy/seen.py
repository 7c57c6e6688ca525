"""What the readers saw in a table's columns of labels, and the labels themselves no longer show."""

from dataclasses import dataclass, field

from lifegap.read.intake import Intake


@dataclass
class Seen:
    intake: Intake
    # Each source and dimension with a blank label, which was read as Unknown.
    blanks: set[tuple[int, str]] = field(default_factory=set)
    # For some of those, the warning that said so.
    warnings: dict[tuple[int, str], str] = field(default_factory=dict)
    # The areas under a header that calls them countries.
    countries: set[str] = field(default_factory=set)
