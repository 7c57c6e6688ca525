"""The SQL that dbt compiled in a build, for the warehouse that the build's datasets then join."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

_FILE = "compiled.json"


@dataclass(frozen=True)
class Compiled:
    # What stores the formulas and the analysts' functions.
    functions: str
    # The query of each model that is a view.
    views: dict[str, str]

    def save(self, scratch: Path) -> None:
        (scratch / _FILE).write_text(json.dumps(asdict(self)), encoding="utf-8")

    @classmethod
    def load(cls, scratch: Path) -> "Compiled":
        return cls(**json.loads((scratch / _FILE).read_bytes()))
