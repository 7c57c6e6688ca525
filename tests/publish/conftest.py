import json

import numpy as np
import pandas as pd
import pytest

from reports import write
from support import BLACK, WHITE, build_all, counts, written

MARKUP = '<img src=x onerror="window.injected=1"></script><b>&amp;'
FORMULA = '=HYPERLINK("x")'


@pytest.fixture(scope="session")
def own(builds):
    """A department's unsuppressed tables."""
    sizes = {"North": 1, "South": 0.2, "Hamlet": 0.003}
    small = counts(
        1,
        6000,
        lambda area, race, **_: sizes[area] * (0.3 if race == BLACK else 1),
        area=list(sizes),
        sex=["Female", "Male"],
        race=[BLACK, WHITE],
    )
    heart = small.assign(cause="Heart", deaths=np.random.default_rng(2).binomial(small.deaths, 0.4))
    counties = counts(3, 4000, area=["Ash County, OH", "Elm County, OH", "Oak County, IN", "Fir County, IN"])
    states = counties.assign(area=counties.area.str[-2:].map({"OH": "Ohio", "IN": "Indiana"}))
    datasets = {
        "small": {"files": pd.concat([small.assign(cause="All"), heart]), "cause": "All"},
        "nested": pd.concat([counties, states.groupby(["area", "age"], as_index=False).sum()]),
        "labels": {
            "files": counts(4, 500_000, area=[MARKUP, "{{ 1 }}"], tenure=[FORMULA, MARKUP, "<r>x</r>"]),
            "description": MARKUP,
        },
    }
    return builds.once("own", lambda folder: build_all(folder, datasets))


@pytest.fixture(scope="session")
def real_site(real, tmp_path_factory):
    return write(real, tmp_path_factory.mktemp("report") / "site")


@pytest.fixture(scope="session")
def example_file(example_views, tmp_path_factory):
    return write(example_views, tmp_path_factory.mktemp("report") / "report.html")


def squares(folder, names):
    """A GeoJSON file with a made-up outline for each name."""
    features = [
        {
            "properties": {"name": name},
            "geometry": {"type": "Polygon", "coordinates": [[[x, 0], [x, 1], [x + 1, 1], [x + 1, 0], [x, 0]]]},
        }
        for x, name in enumerate(names)
    ]
    return written(folder, json.dumps({"features": features}), "areas.geojson")
