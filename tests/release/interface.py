"""The public interface as seen from outside, one fact a line. Run with a release, it prints that release's."""

import inspect
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb

import lifegap

# Second spellings that the releases took in lifegap.yml, and that their docs did not show there.
ALIASES = ["standards", "annualize", "references", "match-wonder"]


def said(*arguments):
    done = subprocess.run([sys.executable, "-m", "lifegap", *arguments], capture_output=True, text=True, check=False)
    return done.stdout + done.stderr


def commands():
    yield from (f"flag {flag}" for flag in flags(said("--help")))
    for command in re.findall(r"^    (\w+)  ", said("--help"), re.MULTILINE):
        yield f"command {command}"
        yield from (f"flag {command} {flag}" for flag in flags(said(command, "--help")))


def flags(text):
    for line in re.findall(r"^  (-\S.*?)(?:  |$)", text, re.MULTILINE):
        takes = " VALUE" * bool(re.search(r"(?:^|, )-[\w-]+ [^-]", line))
        yield from (flag + takes for flag in re.findall(r"(?:^|, )(-[\w-]+)", line))


def refusal(setting):
    """What is said of a config with this setting and no datasets."""
    with tempfile.TemporaryDirectory() as folder:
        (config := Path(folder, "lifegap.yml")).write_text(f"{setting}:\n")
        try:
            lifegap.build(config=config, db=Path(folder, "unused.duckdb"))
        except lifegap.LifegapError as error:
            return str(error)


def settings(checkout, names=None):
    documented = re.findall(r"\| `(\w+)` \|", (checkout / "docs" / "settings.md").read_text("utf-8"))
    names = names or [*sorted(set(documented)), *ALIASES]
    assert "no datasets" not in refusal("nonsense")
    return (f"setting {name}" for name in names if "no datasets" in refusal(name))


def stored(examples):
    with duckdb.connect(examples, read_only=True) as con:
        own = "database_name = current_database() and schema_name = 'main'"
        query = f"select table_name, column_index, column_name, data_type from duckdb_columns() where {own}"
        for table, index, column, kind in con.execute(f"{query} order by all").fetchall():
            yield f"column {table} {index} {column} {kind}"
        query = "select table_name, column_name, data_type from duckdb_columns() where schema_name = 'bi' order by all"
        yield from (f"column bi.{view} {column} {kind}" for view, column, kind in con.execute(query).fetchall())
        query = f"select function_name, function_type, parameters from duckdb_functions() where {own} order by all"
        for name, kind, parameters in con.execute(query).fetchall():
            if not name.startswith(("lifegap_", "_")):
                yield from (f"function {name} {kind} {index} {each}" for index, each in enumerate(parameters, 1))


def python():
    found = {name: getattr(lifegap, name) for name in lifegap.__all__}
    found |= {f"Warehouse.{name}": each for name, each in inspect.getmembers(lifegap.Warehouse) if name[0] != "_"}
    for name, each in found.items():
        yield f"python {name}"
        if inspect.isfunction(each) or each is lifegap.Warehouse:
            for index, parameter in enumerate(inspect.signature(each).parameters.values(), 1):
                place = index if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else parameter.kind.name.lower()
                yield f"python {name} {place} {parameter.replace(annotation=parameter.empty)}"


def variables(checkout):
    paths = [*checkout.glob("*.yml")]
    for folder, pattern in (("macros", "*.sql"), ("models", "*.sql"), ("profiles", "*.yml"), ("python", "*.py")):
        paths += (checkout / folder).rglob(pattern)
    text = "".join(path.read_text("utf-8") for path in paths)
    yield from sorted({f"dbt {name}" for name in re.findall(r"""\bvar\(\s*['"](lifegap_\w+)""", text)})
    yield from sorted({f"environment {name}" for name in re.findall(r"""['"](LIFEGAP_[A-Z_]+)['"]""", text)})


def facts(examples, checkout, setting_names=None):
    return [
        *commands(),
        *settings(Path(checkout), setting_names),
        *stored(examples),
        *python(),
        *variables(Path(checkout)),
    ]


if __name__ == "__main__":
    print("\n".join(facts(*sys.argv[1:])))
