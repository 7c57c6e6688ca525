"""All that stands in the way of reading a dataset, found in one go, for `lifegap init`.

A reader stops at its first question. That is answered for the time being, as it suggests, so as to reach the next.
"""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from lifegap.catalogue.settings import SETTINGS
from lifegap.errors import InputError, LifegapError
from lifegap.read.pipeline import dataset as reader
from lifegap.read.pipeline.refusals import OfferedError
from lifegap.settings import Dataset, File

_MOST = 30
_FLAG = re.compile(r"(--[a-z-]+) (?:'([^']+)'|([\w=-]+))")
_PLACEHOLDER = re.compile(r"\b(HEADER|VALUE|NAME|ROLE|CODE)\b")


@dataclass
class Questions:
    # With any layouts that were offered.
    dataset: Dataset
    asked: list[str] = field(default_factory=list)
    # None if some file could not be read even with the answers that were assumed.
    reading: reader.Reading | None = None


def of(dataset: Dataset, scratch: Path) -> Questions:
    found, trial, is_whole = Questions(dataset), dataset, True
    for number in range(_MOST):
        (folder := scratch / f"reading_{number}").mkdir()
        try:
            reading = reader.read(trial, folder)
        except OfferedError as error:
            changed = dict(zip((file.path for file in error.dataset.files), error.dataset.files, strict=True))
            files = tuple(changed.get(file.path, file) for file in found.dataset.files)
            found.dataset = replace(found.dataset, files=files)
            if error.dataset.settings.decimal != trial.settings.decimal:
                settings = replace(found.dataset.settings, decimal=error.dataset.settings.decimal)
                found.dataset = replace(found.dataset, settings=settings)
            found.asked.append(f"{error.file} needs a layout, which is written above. {error.summary}")
            trial = error.dataset
            continue
        except LifegapError as error:
            # Without one of its files, a dataset has faults that the whole does not.
            if (said := str(error).partition("\n")[0]) not in found.asked and (
                is_whole or isinstance(error, InputError)
            ):
                found.asked.append(said)
                if answered := _answered(trial, said):
                    trial = answered
                    continue
            others = tuple(file for file in trial.files if not (isinstance(error, InputError) and _holds(file, error)))
            if not others or others == trial.files:
                break
            trial, is_whole = replace(trial, files=others), False
            continue
        reading.intake.con.close()
        if is_whole:
            found.reading = reading
            warnings = (each for each in reading.intake.issues if each.severity == "warning")
            found.asked += [f"{each.message} {each.remedy}" for each in warnings]
        break
    return found


def _holds(file: File, error: InputError) -> bool:
    return error.file == str(file.path) or error.file.startswith((f"{file.path}, sheet", f"{file.path}/"))


def _answered(dataset: Dataset, question: str) -> Dataset | None:
    """With the first setting that the question spells out."""
    keys = {setting.usage.partition(" ")[0]: key for key, setting in SETTINGS.items() if setting.usage}
    for flag, quoted, plain in _FLAG.findall(question):
        if flag not in keys or _PLACEHOLDER.search(quoted or plain):
            continue
        try:
            given = getattr(dataset.settings.updated({keys[flag]: quoted or plain}, "A question"), keys[flag])
        except LifegapError:
            continue
        earlier = getattr(dataset.settings, keys[flag])
        if SETTINGS[keys[flag]].is_repeatable:
            given = earlier | given if isinstance(given, dict) else tuple(dict.fromkeys((*earlier, *given)))
        return replace(dataset, settings=replace(dataset.settings, **{keys[flag]: given}))
    return None
