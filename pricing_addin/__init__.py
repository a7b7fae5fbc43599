"""Reinsurance pricing in a spreadsheet. Its entry points are the command line, `price` and `formulas.evaluate`."""

__version__ = "0.2.0"
__all__ = ["InputError", "price"]

TYPE_CHECKING = False  # so that not even typing is imported
if TYPE_CHECKING:
    from pricing_addin.errors import InputError
    from pricing_addin.notebook import price


def __getattr__(name: str) -> object:
    """The engine is loaded at the first use of `price`, and not by importing the package."""
    import importlib

    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{'notebook' if name == 'price' else 'errors'}"), name)
