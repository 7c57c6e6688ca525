"""What a setting's value may be.

A check takes the value as it was given and the folder that paths start from. It returns the value that lifegap uses,
or raises ValueError with words that follow "but".
"""

import glob
import re
from collections.abc import Callable, Mapping
from pathlib import Path

from lifegap import paths, project
from lifegap.errors import choices

Check = Callable[[object, Path], object]


def _listed(value: object) -> tuple[str, ...]:
    items = value if isinstance(value, list | tuple) else [value]
    if any(isinstance(item, Mapping | list) for item in items):
        raise ValueError("it must be a name or a list of names.")
    return tuple(dict.fromkeys(str(item) for item in items))


def text(value: object, folder: Path) -> str:
    return str(value)


def names(value: object, folder: Path) -> tuple[str, ...]:
    return _listed(value)


def words(value: object, folder: Path) -> tuple[str, ...]:
    """Names that hold no comma, so that commas may part them."""
    return tuple(word.strip() for item in _listed(value) for word in item.split(",") if word.strip())


def pairs(value: object, folder: Path = Path()) -> dict[str, str]:
    if isinstance(value, Mapping):
        return {str(key): str(item) for key, item in value.items()}
    split = [item.partition("=") for item in _listed(value)]
    if not all(name.strip() and rest.strip() for name, _, rest in split):
        raise ValueError("it must have the form NAME=VALUE.")
    return {name.strip(): rest.strip() for name, _, rest in split}


def units(value: object, folder: Path) -> dict[str, str]:
    found = pairs(value)
    if not all(name in ("deaths", "population") and re.fullmatch("10{0,9}", unit) for name, unit in found.items()):
        raise ValueError("it must give deaths or population a power of ten, as in population=1000.")
    return found


def orders(value: object, folder: Path) -> dict[str, tuple[str, ...]]:
    if not isinstance(value, Mapping):
        return {name: words(levels, folder) for name, levels in pairs(value).items()}
    return {str(name): _listed(levels) for name, levels in value.items()}


def kept_values(value: object, folder: Path) -> dict[str, tuple[str, ...]]:
    given = value.values() if isinstance(value, Mapping) else ()
    items = [item for each in given for item in (each if isinstance(each, list) else [each])]
    if any(item is None or isinstance(item, bool) for item in items):
        raise ValueError("it must have the form {Resident: [Y]}, with quotes round Yes, No and a blank.")
    return orders(value, folder)


def hierarchies(value: object, folder: Path) -> dict[str, dict[str, tuple[str, ...]]]:
    """For each dimension, each parent's parts. A plus sign parts them in a flag, since labels often have commas."""
    if isinstance(value, Mapping):
        if not all(isinstance(families, Mapping) for families in value.values()):
            raise ValueError("it must have the form {area: {North: [Adams, Brown]}}.")
        return {str(name): orders(families, folder) for name, families in value.items()}
    found: dict[str, dict[str, tuple[str, ...]]] = {}
    for item in _listed(value):
        if not (match := re.fullmatch(r"([^=]+)=([^:]+):(.+)", item)):
            raise ValueError("it must have the form DIMENSION=PARENT:A+B.")
        parts = tuple(part.strip() for part in re.split(r"\+(?=[^+])", match[3]))
        found.setdefault(match[1].strip(), {})[match[2].strip()] = parts
    return found


def switch(value: object, folder: Path) -> bool:
    if not isinstance(value, bool):
        raise ValueError("it must be true or false.")
    return value


def number(low: float, high: float, whole: bool = False) -> Callable[[object, Path], float]:
    def check(value: object, folder: Path) -> float:
        try:
            found = float(str(value))
        except ValueError:
            found = float("nan")
        if not low <= found <= high or (whole and found % 1):
            raise ValueError(f"it must be a {'whole ' if whole else ''}number from {low:,} to {high:,}.")
        return int(found) if whole else found

    return check


def confidence(value: object, folder: Path) -> float:
    found = number(0, 100)(str(value).rstrip("%"), folder)
    return number(0.5, 0.9999)(found / 100 if found > 1 else found, folder)


def one_of(*allowed: str) -> Callable[[object, Path], str]:
    def check(value: object, folder: Path) -> str:
        if str(value).lower() not in allowed:
            raise ValueError(f"that is not known. {choices(str(value), allowed)}")
        return str(value).lower()

    return check


def some_of(*allowed: str) -> Check:
    def check(value: object, folder: Path) -> tuple[str, ...]:
        return tuple(one_of(*allowed)(word.replace("-", "_"), folder) for word in words(value, folder))

    return check


def any_of(*allowed: str) -> Check:
    """Several of the names, or `all`."""

    def check(value: object, folder: Path) -> tuple[str, ...]:
        chosen = [one_of("all", *allowed)(word.replace("-", "_"), folder) for word in words(value, folder)]
        return allowed if "all" in chosen else tuple(chosen)

    return check


def span(example: str, highest: int, can_be_open: bool = True) -> Check:
    def check(value: object, folder: Path) -> tuple[int, int | None]:
        match = re.fullmatch(r"(\d{1,9})\s*(?:[-–]\s*(\d{1,9})|\+|-)", str(value).strip(), re.ASCII)
        if not match or not int(match[1]) <= int(match[2] or match[1]) <= highest or not (match[2] or can_be_open):
            raise ValueError(f"it must be a range such as {example}.")
        return int(match[1]), int(match[2]) if match[2] else None

    return check


def encoding(value: object, folder: Path) -> str:
    try:
        "a".encode(str(value))
    except LookupError:
        raise ValueError("that is not an encoding. Try utf-8, cp1250 or mac-roman.") from None
    return str(value)


def file(value: object, folder: Path) -> Path:
    found = folder / paths.from_home(str(value))
    if not found.is_file():
        raise ValueError("there is no such file.")
    return found


def files_or_patterns(value: object, folder: Path) -> tuple[Path, ...]:
    found = [path for item in _listed(value) for path in matching(Path(item), folder)]
    if missing := [path for path in found if not path.is_file()]:
        raise ValueError(f"there is no file {missing[0]}.")
    return tuple(dict.fromkeys(found))


def matching(pattern: Path, folder: Path) -> list[Path]:
    """Patterns are expanded here, since a config and Windows' shell do not. One that matches nothing stays."""
    given = paths.from_home(pattern)
    path = folder / given
    found = [] if path.exists() else sorted(glob.glob(str(Path(glob.escape(str(folder))) / given)))  # noqa: PTH207
    # Excel keeps such a file beside each workbook that is open.
    return [Path(each) for each in found if not Path(each).name.startswith("~$")] or [path]


def _name_or_file(value: object, folder: Path, known: list[str], what: str) -> str | Path:
    if str(value).lower() in known:
        return str(value).lower()
    try:
        return file(value, folder)
    except ValueError:
        raise ValueError(f"{value} is not a known {what} or a file. {choices(str(value), known)}") from None


def standard_names() -> list[str]:
    return [*dict.fromkeys(row["standard"] for row in project.seed("standard_populations")), "internal"]


def standards(value: object, folder: Path) -> tuple[str | Path, ...]:
    found = (_name_or_file(item, folder, standard_names(), "standard") for item in _listed(value))
    return tuple(dict.fromkeys(found)) or ("us2000",)


def cause_list_names() -> list[str]:
    return [*dict.fromkeys(row["list"] for row in project.seed("cause_lists")), "none"]


def _names_or_files(value: object, folder: Path, known: list[str], what: str) -> tuple[str | Path, ...]:
    """Commas may part them, unless the whole is a file's name."""
    items = (each for item in _listed(value) for each in ([item] if (folder / item).is_file() else words(item, folder)))
    return tuple(dict.fromkeys(_name_or_file(item, folder, known, what) for item in items))


def cause_lists(value: object, folder: Path) -> tuple[str | Path, ...]:
    return _names_or_files(value, folder, cause_list_names(), "cause list")


def groupings(value: object, folder: Path) -> tuple[str | Path, ...]:
    return _names_or_files(value, folder, ["state", "census_region", "urban_rural", "urban_rural_2023"], "grouping")


def pools(value: object, folder: Path) -> tuple[int, ...]:
    return tuple(sorted({int(number(1, 100, whole=True)(word, folder)) for word in words(value, folder)})) or (1,)


def age_groups(value: object, folder: Path) -> tuple[object, ...]:
    def bounds(word: str) -> str:
        under = re.fullmatch(r"(?:<|under) ?(\d+)", word.lower())
        return f"0-{int(under[1]) - 1}" if under else f"{word}-{word}" if word.isdigit() else word

    found = dict.fromkeys(span("0-74 or 65+", 129)(bounds(word), folder) for word in words(value, folder))
    if (0, None) in found:
        raise ValueError("0+ is all ages, which every dataset has as All.")
    return tuple(found)


def span_text(ends: tuple[int, int | None]) -> str:
    return f"{ends[0]}+" if ends[1] is None else f"{ends[0]}-{ends[1]}"


def recodes(value: object, folder: Path) -> dict[str, dict[str, str]]:
    """For each dimension, each label's new one."""
    if isinstance(value, Mapping):
        listed = [new for each in value.values() for new in (each.values() if isinstance(each, Mapping) else [None])]
        if not all(isinstance(new, str | int | float) and not isinstance(new, bool) for new in listed):
            raise ValueError("it must have the form {race_ethnicity: {Other: Unknown}}, with quotes round Yes and No.")
        return {str(name): pairs(each) for name, each in value.items()}
    found: dict[str, dict[str, str]] = {}
    for item in _listed(value):
        if not (match := re.fullmatch(r"([^=]+)=(.+):([^:]+)", item)):
            raise ValueError("it must have the form DIMENSION=OLD:NEW.")
        found.setdefault(match[1].strip(), {})[match[2].strip()] = match[3].strip()
    return found
