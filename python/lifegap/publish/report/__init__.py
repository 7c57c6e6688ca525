"""`lifegap report`: one HTML file, or a folder, that holds its data, its charts' library and its code."""

from dataclasses import replace
from pathlib import Path

from lifegap.publish.maps.outlines import GeoJson
from lifegap.publish.releasing import Request, released
from lifegap.publish.report import folder, single
from lifegap.publish.report.carried import TABLES
from lifegap.publish.report.contents import Contents
from lifegap.publish.report.selection import Selection
from lifegap.warehouse.changes import Progress

__all__ = ["Selection", "write_report"]


def write_report(
    request: Request,
    output: Path,
    selection: Selection,
    *,
    as_folder: bool = False,
    geojson: GeoJson | None = None,
    progress: Progress | None = None,
) -> list[str]:
    """Write the report, and return the lines that say what was done."""
    progress = progress or Progress()
    if as_folder:
        folder.check(output)
    progress.stage("Applying the publishing rule")
    with released(replace(request, marts=TABLES)) as release:
        progress.stage("Laying out the report")
        contents = Contents(release, selection, geojson)
        read = [files if as_folder else single.worth_reading(files) for files in contents.files.values()]
        kept = [file for files in read for file in files]
        contents.fill(kept, progress)
        if as_folder:
            written, size = output / "index.html", folder.write(output, *contents.listed(kept, contents.drawings))
        else:
            drawings = single.fitted_drawings(contents.drawings)
            kept = single.fitted(read, single.MOST_BYTES - len(single.text_of(*contents.listed([], drawings))))
            written, size = output, single.write(output, *contents.listed(kept, drawings))
    return [f"Wrote {written} ({size / 1e6:.1f} MB).", *contents.remarks(), *release.said()]
