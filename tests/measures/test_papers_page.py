"""Runs the commands and queries of docs/papers.md, and checks the figures that it prints."""

import re
import shlex

import pandas as pd
import pytest

from lifegap.catalogue.settings import SETTINGS
from support import ROOT

POOL = "pages"
PAGE = (ROOT / "docs" / "papers.md").read_text("utf-8")
COMMANDS = re.findall(r"```sh\nlifegap build (.+)\n```", PAGE)
RESULTS = re.findall(r"```sql\n([^`]+)```\n\n((?:\|.*\n)+)", PAGE)


def dataset_of(command, data):
    """A command as an entry of lifegap.yml."""
    keys = {entry.usage.split()[0]: entry.key for entry in SETTINGS.values() if entry.usage}
    words = iter(str(next(data.rglob(w))) if w.endswith((".csv", ".txt")) else w for w in shlex.split(command))
    given = {}
    for word in words:
        key, value = (keys.get(word, word), next(words)) if word.startswith("--") else ("files", word)
        given.setdefault(key, []).append(value)
    (name,) = given.pop("--dataset")
    return name, {key: values[0] if len(values) == 1 else values for key, values in given.items()}


def datasets(folder, data):
    return dict(dataset_of(command, data) for command in COMMANDS)


def cells(line):
    return [cell.strip() for cell in line.split("|")[1:-1]]


def printed_like(value, cell):
    if pd.isna(value):
        return ""
    return value if isinstance(value, str) else f"{value:,.{len(cell.partition('.')[2])}f}"


def test_no_command_or_query_is_passed_over():
    assert len(COMMANDS) == PAGE.count("```sh\n") > 0
    assert len(RESULTS) == PAGE.count("```sql\n") > 0


@pytest.mark.parametrize(("query", "table"), RESULTS, ids=range(len(RESULTS)))
def test_the_page_prints_what_its_query_gives(built, examples, query, table):
    dataset = re.search(r"dataset (?:= |in \()'(\w+)'", query)[1]
    found = (built if len(built.rows("datasets", dataset)) else examples).query(query)
    header, _, *rows = map(cells, table.splitlines())
    assert len(found) == len(rows)
    ours = {place: name.strip("`") for place, name in enumerate(header) if name.startswith("`")}
    assert ours
    for place, name in ours.items():
        printed = [row[place] for row in rows]
        assert list(map(printed_like, found[name], printed)) == printed, name
