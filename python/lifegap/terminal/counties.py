"""Counties whose label in the data is only a FIPS code are shown by name too."""

import re
from collections.abc import Iterable, Mapping

from lifegap import project


def names(areas: Iterable[str]) -> dict[str, str]:
    """`areas` must be all of a dataset's, since a few postal codes are some county's code by chance."""
    if not (numbered := [area for area in areas if area.isdecimal()]):
        return {}
    from lifegap.publish.maps import outlines

    found = {code: name for code, name in outlines.names(numbered).items() if name != code}
    # A state's own row among its counties has its two digits and 000.
    states = {f"{row['fips']}000": row["name"] for row in project.seed("states")} if found else {}
    found |= {code: states[code] for code in numbered if code in states}
    return {code: f"{name} ({code})" for code, name in found.items()}


def named(sentence: str, counties: Mapping[str, str]) -> str:
    """Four digits may be a year, so only whole codes are replaced."""
    return re.sub(r"(?<![\w(.-])\d{5}(?![\w)-])", lambda code: counties.get(code[0], code[0]), sentence)
