"""A report gives nothing away that the export does not, if every file of it holds only what the export has."""

import base64
import json
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lifegap import sql
from lifegap.publish.maps.classes import cuts
from lifegap.publish.report import folder, page, single
from lifegap.publish.report.places import MAPPED

_LISTED = {"sources": "sources", "issues": "data_issues", "checks": "checks", "settings": "datasets"}


class Report:
    """A report's file or folder, read back."""

    def __init__(self, path: Path) -> None:
        self.path, self.is_folder = path, path.is_dir()
        self.page = (path / "index.html" if self.is_folder else path).read_bytes()
        found = re.findall(r'<script type="application/json" id="([\w-]+)">(.*?)</script>', self.page.decode())
        self.held: dict[str, Any] = {name: json.loads(text) for name, text in found}
        self.index: dict[str, Any] = self.held.pop("index")
        self.owners = {
            name: dataset["name"]
            for dataset in self.index["datasets"]
            for partitioning in dataset["partitionings"].values()
            for _, name in partitioning["files"]
            if name
        }
        for name in [*self.owners, *self.index["maps"]] if self.is_folder else []:
            text = (path / folder.FILES / f"{name}.js").read_text("utf-8")
            self.held[name] = json.loads(text.removeprefix(folder.OPENING))

    def rows(self, table: str) -> pd.DataFrame:
        """From both partitionings, so a row may come twice."""
        texts, numbers = (self.index["tables"][table][each] for each in ("texts", "numbers"))
        frames = [pd.DataFrame(columns=["dataset", *texts, *numbers])]
        for name, dataset in self.owners.items():
            if piece := self.held[name].get(table):
                head, _, body = zlib.decompress(base64.b64decode(piece)).partition(b"\n")
                length, words = json.loads(head)
                columns = np.frombuffer(body, np.uint8).reshape(-1, 8, length).transpose(0, 2, 1).copy().view("<f8")
                found = dict(zip([*texts, *numbers], columns[..., 0], strict=True))
                places = {each: np.nan_to_num(found[each], nan=-1).astype(int) for each in texts}
                if set(range(len(words))) - set(np.concatenate(list(places.values()))):
                    raise ValueError(f"{name} has words in {table} that no row uses.")
                labels = {each: np.array([*words, None], object)[places[each]] for each in texts}
                frames.append(pd.DataFrame({"dataset": dataset, **found, **labels}))
        return pd.concat(frames[1:] or frames, ignore_index=True)


def faults(path: Path, export: Path) -> list[str]:
    report = Report(path)
    with sql.connect() as con:
        for file in export.glob("*.parquet"):
            con.execute(f"create view {file.stem} as from read_parquet({sql.file_literal(file)})")
        return [*_files(report), *_index(con, report), *_figures(con, report), *_classes(con, report)]


def _files(report: Report) -> Iterator[str]:
    index, held = report.index, report.held
    if report.page != (folder.text_of(index) if report.is_folder else single.text_of(index, held)):
        yield "The page holds more than this version's code and its data."
    yield from (f"{name} is in no list of the page." for name in held.keys() - {*report.owners, *index["maps"]})
    for name in report.owners:
        yield from (f"{name} has an unknown table {table}." for table in held[name].keys() - index["tables"].keys())
    for name in index["maps"]:
        if held[name].keys() != {"width", "height", "shapes", "borders", "credit"}:
            yield f"{name} holds more than outlines."
    if report.is_folder:
        known = {"index.html", *(f"{folder.FILES}/{name}.js" for name in [*held, "plotly"])}
        present = {each.relative_to(report.path).as_posix() for each in report.path.rglob("*") if each.is_file()}
        yield from (f"{name} is no part of the report, and was not checked." for name in sorted(present - known))
        if (report.path / folder.FILES / "plotly.js").read_bytes() != page.library().encode():
            yield "plotly.js is not the chart library."


def _index(con: sql.Connection, report: Report) -> Iterator[str]:
    for dataset in report.index["datasets"]:
        for part, table in _LISTED.items():
            rows = [dataset[part]] if part == "settings" else dataset[part]
            written = sql.records(con, f"from {table} where dataset = ?", [dataset["name"]]) if rows else []
            # The page has its dates as text.
            written = json.loads(json.dumps(written, default=str))
            if not all(any(row.items() <= each.items() for each in written) for row in rows):
                yield f"{dataset['name']}: the page's {part} are not the export's."


def _figures(con: sql.Connection, report: Report) -> Iterator[str]:
    for table, columns in report.index["tables"].items():
        if table == "map_classes" or (rows := report.rows(table)).empty:
            continue
        texts, numbers = ["dataset", *columns["texts"]], columns["numbers"]
        ours, theirs = ([f"{sql.identifier(name)}::varchar" for name in texts] for _ in range(2))
        for name in numbers:
            # The report leaves out an end of a range that is the estimate itself.
            estimate = re.sub("_(min|max)$", "", name)
            value = f"nullif({name}, {estimate})" if estimate != name and estimate in numbers else name
            ours.append(f"{name}::double")
            theirs.append(f"if(isfinite({value}::double), {value}::double, null)")
        con.register("carried", rows.astype(dict.fromkeys(texts, "string")))
        query = f"select {', '.join(ours)} from carried except select {', '.join(theirs)} from {table}"
        if count := sql.scalar(con, f"select count(*) from ({query})"):
            yield f"{count:,} rows of {table} are not in the export."


def _classes(con: sql.Connection, report: Report) -> Iterator[str]:
    """A map's classes must follow from the exported figures."""
    if "map_classes" not in report.index["tables"]:
        return
    rows, datasets = report.rows("map_classes").fillna(""), {each["name"]: each for each in report.index["datasets"]}
    group = [name for name in rows if name not in ("period", "tier", "measure", "classes")]
    for measure, own in rows.groupby("measure"):
        table, column = MAPPED[str(measure)]
        written = con.execute(f"from {table}").df().assign(standard=lambda each: each.get("standard", ""))
        written = written.fillna({"standard": ""})
        if column == "years":
            written = written.sort_values("age_from").drop_duplicates([*group, "period", "area"])
        groups = dict(list(written.dropna(subset=column).groupby(group)))
        for (*labels, tier, classes), periods in own.groupby([*group, "tier", "classes"]):
            dataset, found = datasets[labels[0]], groups[tuple(labels)]
            levels = next(axis["levels"] for axis in dataset["axes"] if axis["name"] == "area")
            areas = [levels[place]["label"] for place in dataset["tiers"][int(str(tier).partition(".")[0])]["areas"]]
            lengths = {each["label"]: each["length"] for each in dataset["periods"]}
            is_like = found.period.map(lambda period, lengths=lengths: lengths.get(period) or "")
            figures = found[found.area.isin(areas) & (is_like == (lengths.get(periods.period.iloc[0]) or ""))][column]
            if json.loads(str(classes))["limits"] != cuts(figures):
                yield f"The classes of {measure} for {labels} do not follow from the export."
