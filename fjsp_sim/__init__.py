"""Simulate and optimise flexible job shops whose processing times are uncertain."""

from typing import TYPE_CHECKING

__version__ = "0.1.0"

if not TYPE_CHECKING:
    import lazy_loader

    # The names are listed in __init__.pyi and load on first use, so the command starts quickly.
    __getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
