"""SQL that rounds a figure to a step within its standard error."""

from lifegap.catalogue.figures import Figure


def step(figure: Figure, types: dict[str, str], z: str, share: str) -> str:
    """The largest of ..., 0.5, 1, 2, 5, 10, 20, ... within that share of its error. NULL where it has none."""
    power = f"log10(nullif(greatest({_error(figure, types, z)}, 0), 0) * {share})"
    part = f"{power} - floor({power})"
    return f"pow(10, floor({power})) * case when {part} >= log10(5) then 5 when {part} >= log10(2) then 2 else 1 end"


def _error(figure: Figure, types: dict[str, str], z: str) -> str:
    """`z` is the normal quantile of the dataset's intervals."""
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


def _to_step(value: str, step: str) -> str:
    """The outer rounding clears the last bits. Adding zero takes the sign from a negative one."""
    return f"(round(round(({value}) / {step}) * {step}, try_cast(-floor(log10({step}) + 1e-9) as integer)) + 0)"


def rounded(column: str, step: str) -> str:
    """A zero has no error, and stays."""
    return f"if({column} = 0, 0, {_to_step(column, step)})"


def rounded_limit(limit: str, estimate: str, step: str) -> str:
    """Set from the rounded estimate. Rounded by itself, each limit would narrow the estimate down again."""
    moved = _to_step(f"(round({estimate} / {step}) + round(({limit} - {estimate}) / {step})) * {step}", step)
    return f"if(sign({moved}) = sign({limit}), {moved}, {rounded(limit, step)})"
