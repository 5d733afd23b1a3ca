"""Refuses work that would not fit in memory before it starts, so that the process is never killed for it."""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import LimitError

# Less than this is granted without asking the system.
_SMALL = 2**26
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def total_memory() -> float:
    """The bytes that the machine, or the container that we run in, has. Infinite if the system does not say."""
    limits = [math.inf]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for name in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(name).read_text()))
    return min(limit for limit in limits if limit > 0)


def free_memory() -> float:
    """About the bytes that this process may still take, also under a limit such as `ulimit -v`."""
    mapped = resident = 0
    with suppress(OSError):
        pages = Path("/proc/self/statm").read_text().split()
        mapped, resident = (int(count) * os.sysconf("SC_PAGE_SIZE") for count in pages[:2])
    free = 0.9 * total_memory() - resident
    with suppress(ImportError):
        import resource

        if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) > 0:
            free = min(free, limit - mapped)
    return max(0.0, free)


def fits(size: float) -> bool:
    """Whether this many bytes are free."""
    return size <= _SMALL or size <= free_memory()


def require_memory(size: float, work: str, advice: str) -> None:
    """Raise a LimitError that names the work and gives the advice, unless this many bytes are free."""
    if not fits(size):
        raise LimitError(
            f"{work} needs about {size / 1e9:.3g} GB of memory, and {free_memory() / 1e9:.3g} GB are free. {advice}"
        )


@contextmanager
def limited(work: str) -> Iterator[None]:
    """Turns a MemoryError into a LimitError, for where an estimate was too low."""
    try:
        yield
    except MemoryError as error:
        raise LimitError(
            f"{work} does not fit in memory ({error}). Give sparse matrices, or restrict them to an invariant set of "
            "coordinates, such as one value of a conserved charge"
        ) from error
