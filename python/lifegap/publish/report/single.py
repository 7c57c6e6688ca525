"""The report as one file, which keeps what readers are likeliest to want where it has no room for all."""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from pathlib import Path

from lifegap.publish.output import replacing
from lifegap.publish.report import page
from lifegap.publish.report.packing import as_json
from lifegap.publish.report.partitionings import File

MOST_BYTES = 9_900_000
# More of a dataset than this is never read: no group packs small enough for so many to fit.
_MOST_GROUPS = 120_000
_MOST_OUTLINES = 1_800_000
# What a file's element and a piece's name add.
_AROUND_FILE, _AROUND_PIECE = 150, 40


def worth_reading(files: Sequence[File]) -> list[File]:
    """Of one dataset's files."""
    ranked = sorted(files, key=lambda file: file.rank)
    before = accumulate((file.groups for file in ranked), initial=0)
    return [file for file, groups in zip(ranked, before, strict=False) if groups < _MOST_GROUPS]


def fitted_drawings(drawings: Mapping[str, object]) -> dict[str, object]:
    """Outlines take no more than a part of the room."""
    sizes = accumulate(len(as_json(each)) for each in drawings.values())
    return {name: drawings[name] for name, size in zip(drawings, sizes, strict=True) if size < _MOST_OUTLINES}


def _size(file: File) -> int:
    return _AROUND_FILE + sum(_AROUND_PIECE + len(piece or "") for piece in file.pieces.values())


def fitted(datasets: Sequence[Sequence[File]], room: int) -> list[File]:
    """Small datasets go first, so that what they leave of their share goes to the large ones."""
    kept = []
    for number, files in enumerate(sorted(datasets, key=lambda files: sum(map(_size, files)))):
        share = room // (len(datasets) - number)
        room -= share
        for file in files:
            if _size(file) > share and file.rank > 1:
                break
            # The first view keeps as many of its tables as fit.
            for name in reversed(file.pieces):
                if _size(file) > share:
                    file.pieces[name] = None
            kept.append(file)
            share -= _size(file)
        room += share
    return kept


def text_of(index: object, held: dict[str, object]) -> bytes:
    data = (f'<script type="application/json" id="{name}">{as_json(each)}</script>\n' for name, each in held.items())
    return page.page(index, f"{''.join(data)}<script>{page.library()}</script>", loads_files=False)


def write(output: Path, index: object, held: dict[str, object]) -> int:
    with replacing([output]) as (draft,):
        return draft.write_bytes(text_of(index, held))
