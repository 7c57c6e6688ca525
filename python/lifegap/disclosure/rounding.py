"""SQL that rounds a figure to the largest power of ten within half its standard error."""

from lifegap.catalogue.figures import Figure


def digits(figure: Figure, types: dict[str, str], z: str) -> str:
    """NULL where it has no error. `z` is the normal quantile of the dataset's intervals."""
    return f"try_cast(-floor(log10(nullif(greatest({error(figure, types, z)}, 0), 0) / 2)) as integer)"


def error(figure: Figure, types: dict[str, str], z: str) -> str:
    if figure.error not in ("se", "gamma", "interval"):
        return figure.error.replace("{relative}", _relative("value_min", "ci_lower", z))
    lower, upper = figure.limits
    low, high = (name if (name := f"{figure.name}_{end}") in types else figure.name for end in ("min", "max"))
    if figure.error == "gamma":
        return f"{low} * {_relative(low, lower, z)}"
    arm = shorter_arm(low, high, lower, upper, z)
    return f"coalesce(se, {arm})" if figure.error == "se" else arm


def shorter_arm(low: str, high: str, lower: str, upper: str, z: str) -> str:
    """The error that an interval's shorter arm implies, so that a skewed one never makes the rounding too coarse."""
    return f"least(nullif({low} - {lower}, 0), nullif({upper} - {high}, 0)) / {z}"


def _relative(value: str, lower: str, z: str) -> str:
    """A gamma distribution's error over its mean, from its lower limit by Wilson and Hilferty's cube root."""
    return f"(sqrt(9 * {z} * {z} + 36 * (1 - cbrt({lower} / nullif({value}, 0)))) - 3 * {z}) / 2"


def rounded(column: str, digits: str) -> str:
    """A zero has no error, and stays. Adding zero takes the sign from a negative one."""
    return f"if({column} = 0, 0, round({column}, {digits}) + 0)"


def rounded_limit(limit: str, estimate: str, digits: str) -> str:
    """Set from the rounded estimate. Rounded by itself, each limit would narrow the estimate down again."""
    moved = f"round(round({estimate}, {digits}) + round({limit} - {estimate}, {digits}), {digits}) + 0"
    return f"if(sign({moved}) = sign({limit}), {moved}, {rounded(limit, digits)})"
