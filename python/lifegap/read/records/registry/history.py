"""What the lists tell of their own completeness."""

from lifegap.read.intake import Intake
from lifegap.read.records.registry import progress


class History:
    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        # Of all the lists together.
        self.progress: progress.Progress | None = None

    def note_latest(self) -> None:
        """Once `listed` has each death once."""
        progress.refuse_later_deaths(self._intake)
        self.progress = progress.of(self._intake, "listed")
