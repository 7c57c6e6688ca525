"""The readers' imports point one way."""

import ast
from pathlib import Path

from lifegap import read

LAYERS = [
    *("io", "values", "findings", "tables", "layouts", "formats", "intake"),
    *("timeline", "records", "population", "hierarchy", "side_tables", "pipeline"),
]


def imported(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{each.name}" for each in node.names)
        elif isinstance(node, ast.Import):
            yield from (each.name for each in node.names)


def test_each_layer_imports_only_those_before_it():
    root = Path(read.__file__).parent
    backwards = []
    for path in set(root.rglob("*.py")) - {root / "__init__.py"}:
        allowed = LAYERS[: LAYERS.index(path.relative_to(root).parts[0].removesuffix(".py")) + 1]
        own = (name for name in imported(path) if name.startswith("lifegap.read."))
        backwards += [(path.name, name) for name in own if name.split(".")[2] not in allowed]
    assert backwards == []
