"""Who dies early, and by how much.

`build` and `Warehouse` make and query a warehouse. `adjusted_rate`, `life_table` and the other measures go from a
pandas frame to a frame without one, and `draw` draws any result.
"""

# Nothing is imported until it is asked for, so that the command can catch a Ctrl-C from its first moment.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from lifegap.api import Warehouse, build
    from lifegap.errors import LifegapError, LifegapWarning
    from lifegap.frames.comparisons import decompose, gap, smr
    from lifegap.frames.drawing import draw
    from lifegap.frames.fits import burden_bounds, risk_scores, trend
    from lifegap.frames.inequality import inequality_indices
    from lifegap.frames.life_tables import life_expectancy, life_table, lifespan_variation, smoothed_life_expectancy
    from lifegap.frames.rates import adjusted_rate, ages_at_death, crude_rate, maternal_mortality, yll, ypll

__all__ = [
    "LifegapError",
    "LifegapWarning",
    "Warehouse",
    "adjusted_rate",
    "ages_at_death",
    "build",
    "burden_bounds",
    "crude_rate",
    "decompose",
    "draw",
    "gap",
    "inequality_indices",
    "life_expectancy",
    "life_table",
    "lifespan_variation",
    "maternal_mortality",
    "risk_scores",
    "smoothed_life_expectancy",
    "smr",
    "trend",
    "yll",
    "ypll",
]
_MODULES = {
    "api": ("Warehouse", "build"),
    "errors": ("LifegapError", "LifegapWarning"),
    "frames.comparisons": ("decompose", "gap", "smr"),
    "frames.drawing": ("draw",),
    "frames.fits": ("burden_bounds", "risk_scores", "trend"),
    "frames.life_tables": ("life_expectancy", "life_table", "lifespan_variation", "smoothed_life_expectancy"),
    "frames.inequality": ("inequality_indices",),
    "frames.rates": ("adjusted_rate", "ages_at_death", "crude_rate", "maternal_mortality", "yll", "ypll"),
}


def __getattr__(name: str) -> object:
    from importlib import import_module

    if name in ("api", "errors"):
        return import_module(f"lifegap.{name}")
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"lifegap.{module}"), name)
    raise AttributeError(f"module 'lifegap' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__} - {"TYPE_CHECKING"})
