"""`lifegap map`: a map, a ranked chart or a funnel plot, as SVG or PNG."""

from dataclasses import replace
from pathlib import Path

import matplotlib as mpl

from lifegap import faults
from lifegap.charts import STYLE
from lifegap.errors import LifegapError, choices, some_of
from lifegap.publish.maps import drawing, outlines
from lifegap.publish.maps.sheet import Sheet, lay_out
from lifegap.publish.maps.view import Picture, View
from lifegap.publish.output import replacing
from lifegap.publish.releasing import Request, released
from lifegap.publish.tables.dataset import Dataset
from lifegap.publish.tables.measures import MEASURES

_MARTS = {"area_ranks", *(each.mart for each in MEASURES.values())}


def write_picture(
    request: Request,
    output: Path,
    picture: Picture,
    period: str | None,
    geojson: outlines.GeoJson | None,
) -> list[str]:
    """Write the picture, and return the lines that say what was done."""
    if (kind := output.suffix.lower()[1:]) not in ("svg", "png"):
        raise LifegapError(f"{output} must end in .svg or .png.")
    with (
        faults.explained(request.db),
        released(replace(request, marts=_MARTS)) as release,
        mpl.rc_context(STYLE),
    ):
        names = [name for name, axes in release.datasets.items() if len(axes["area"].present) > 2]
        if len(names) != 1:
            raise LifegapError(f"Say which with --dataset. {choices('', names)}" if names else "The data has no areas.")
        dataset = Dataset(release, names[0], period)
        if period and dataset.period != period:
            raise LifegapError(f"There is no period {period}. {choices(period, dataset.axes['period'].present)}")
        view, said = View(dataset, picture), []
        if picture.kind == "map":
            sheet = sheet_of(view, geojson)
            axes, said = drawing.a_map(view, sheet), _unmatched(view, sheet)
        else:
            axes = (drawing.ranked if picture.kind == "ranks" else drawing.funnel)(view)
        figure = axes.get_figure(root=True)
        assert figure
        with replacing([output]) as (draft,):
            figure.savefig(draft, format=kind, dpi=200, metadata={"Title": view.title(), "Date": None})
        return [f"Wrote {output}. {view.title()}.", *said, *release.said()]


def sheet_of(view: View, geojson: outlines.GeoJson | None) -> Sheet:
    """A grouping's level is drawn as its areas, unless the user gives its own outline."""
    members = {} if geojson else view.dataset.axes[view.by].members
    areas = view.codes(members or view.areas)
    own = outlines.from_geojson(geojson.path, areas, geojson.key) if geojson else None
    if not (sheet := lay_out(areas, own)):
        raise LifegapError(
            f"No outline is known for {some_of(areas, 3)}. For US counties, give the data their FIPS codes, or their"
            " states, as in 'Adams County, OH'. For other areas, give --geojson FILE."
        )
    levels = {area: level for area, level in members.items() if level in view.cells}
    shapes = [replace(shape, area=levels.get(shape.area or "")) for shape in sheet.shapes]
    return replace(sheet, shapes=shapes) if members else sheet


def _unmatched(view: View, sheet: Sheet) -> list[str]:
    said = [f"No outline, so not drawn: {some_of(sheet.unplaced, 40)}."] if sheet.unplaced else []
    said += [f"Outlines with no data: {some_of(sheet.unfilled, 40)}."] if sheet.unfilled else []
    doubtful = sum(bool(drawing.look_of(view.cells[area])) for area in view.areas)
    if view.measure.endswith(("adjusted_rate", "crude_rate")) and doubtful > len(view.areas) / 4:
        said.append(f"{doubtful:,} of {len(view.areas):,} areas have no firm rate. Try --measure smoothed_rate.")
    return said
