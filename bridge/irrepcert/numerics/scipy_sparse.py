"""Stands for `scipy.sparse`, and imports it on first use. That import takes longer than a small proof."""

from typing import Any


def __getattr__(name: str) -> Any:
    if name.startswith("__"):
        # Python and its tools probe every module for such names.
        raise AttributeError(name)
    import scipy.sparse

    return getattr(scipy.sparse, name)
