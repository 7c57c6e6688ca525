from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lifegap import LifegapError
from lifegap.read.values.ages import OLDEST, read_ages

PIECES = st.sampled_from(
    [*"0159<>+-–.,/ []()", "85", "14", "999", "under", "to", "years", "Jan", "and over", "2014", "²", "٣"]
)


@pytest.mark.parametrize(
    ("labels", "bands"),
    [
        (["<1", "01–04", "5 to 9 years", "10 and over"], [(0, 1), (1, 5), (5, 10), (10, None)]),
        (["0", "1", "5", "10"], [(0, 1), (1, 5), (5, 10), (10, None)]),
        (["0-5", "5-10", "10-15"], [(0, 5), (5, 10), (10, 15)]),
        (["4-Jan", "9-May", "14-Oct"], [(1, 5), (5, 10), (10, 15)]),
        (["30", "31", "32"], [(30, 31), (31, 32), (32, 33)]),
        (["All ages", "Unknown"], [(0, None), (None, None)]),
    ],
)
def test_columns_of_ages(labels, bands):
    assert list(read_ages(labels).bands.values()) == bands


@given(st.lists(st.one_of(st.text(max_size=12), st.lists(PIECES, max_size=5).map("".join)), max_size=5))
def test_any_labels_give_bands_or_our_own_error(labels):
    try:
        bands = read_ages(labels).bands
    except LifegapError:
        return
    assert set(bands) == set(labels)
    for start, end in bands.values():
        assert (start, end) == (None, None) or (0 <= start <= OLDEST and (end is None or start < end))


@given(
    st.sets(st.integers(1, 20), min_size=2), st.sampled_from(["{}-{}", "{:02}–{:02}", "{} to {} years", "Age {}-{}"])
)
def test_written_bands_read_back(steps, form):
    cuts = [0, *sorted(5 * step for step in steps)]
    labels = [*(form.format(start, end - 1) for start, end in pairwise(cuts)), f"{cuts[-1]}+"]
    assert list(read_ages(labels).bands.values()) == list(pairwise([*cuts, None]))
