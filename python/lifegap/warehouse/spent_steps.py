"""Which of a build's tables in memory are no longer needed. Kept to the end, a large build's would spill to disk."""

from threading import Lock
from typing import Any


class SpentSteps:
    """For a dbt run of every model and the tests tagged `guard`."""

    def __init__(self, manifest: Any) -> None:
        self._nodes, self._lock = manifest.nodes, Lock()
        self._readers: dict[str, set[str]] = {}
        self._done: set[str] = set()
        for name, node in self._nodes.items():
            if (node.resource_type == "model" and not node.is_ephemeral) or "guard" in node.tags:
                for source in self._sources(name):
                    self._readers.setdefault(source, set()).add(name)

    def _sources(self, name: str) -> set[str]:
        found = set()
        for source in self._nodes[name].depends_on.nodes:
            if (node := self._nodes.get(source)) and node.resource_type == "model":
                found |= self._sources(source) if node.is_ephemeral else {source}
        return found

    def after(self, name: str) -> list[str]:
        """The tables to drop now that this node has ended. dbt's threads may call this at the same time."""
        with self._lock:
            self._done.add(name)
            spent = sorted(source for source, readers in self._readers.items() if readers <= self._done)
            for source in spent:
                del self._readers[source]
        return [self._nodes[source].relation_name for source in spent if self._nodes[source].database == "work"]
