"""Who dies early, and by how much. The Python interface is `build` and `Warehouse`."""

# Nothing is imported until it is asked for, so that the command can catch a Ctrl-C from its first moment.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from lifegap.api import Warehouse, build
    from lifegap.errors import LifegapError, LifegapWarning

__all__ = ["LifegapError", "LifegapWarning", "Warehouse", "build"]


def __getattr__(name: str) -> object:
    if name not in (*__all__, "api", "errors"):
        raise AttributeError(f"module 'lifegap' has no attribute {name!r}")
    from importlib import import_module

    if name in __all__:
        return getattr(import_module("lifegap.api"), name)
    return import_module(f"lifegap.{name}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__} - {"TYPE_CHECKING"})
