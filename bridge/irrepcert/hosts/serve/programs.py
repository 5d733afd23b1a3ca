"""The backend's part in irrepcert.sdp.solve, reduce and verify, and in the objects that they return."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from ...errors import InputError
from ...numerics.rounding import Array
from ...sdp import Bounds, Problem, ReducedProgram, SolvedProgram, reduce, solve, verify
from ...sdp.solving import printed_bounds


def _column(vector: Array | None) -> Array | None:
    return None if vector is None else vector.reshape(-1, 1)


def _fingerprint(problem: Problem) -> Array:
    """A few numbers by which `_lift` sees that it has found the same small program again. No bound rests on them."""
    probe = np.cos(np.arange(len(problem.c)))
    return np.concatenate([problem.A @ probe, problem.b, [problem.c @ probe]])


def _bounds(result: Bounds | SolvedProgram) -> dict[str, Any]:
    text = printed_bounds(result) if isinstance(result, Bounds) else repr(result)
    return {field.name: getattr(result, field.name) for field in dataclasses.fields(Bounds)} | {"text": text}


def _reduced(reduced: ReducedProgram) -> dict[str, Any]:
    small = reduced.problem
    K = {kind: np.array(sizes, float) for kind, sizes in small.K.items()}
    program = {"A": small.A, "b": _column(small.b), "c": _column(small.c), "K": K, "nonnegative": small.nonnegative}
    about = {"order": reduced.order, "note": reduced.note, "text": repr(reduced), "fingerprint": _fingerprint(small)}
    return program | about


def _solve(problem: Problem, symmetry: object, **options: Any) -> dict[str, Any]:
    result = solve(problem, symmetry, **options)
    rest = {"x": _column(result.x), "y": _column(result.y), "solver": result.solver}
    return _bounds(result) | rest | {"reduced": _reduced(result.reduced)}


def _lift(problem: Problem, symmetry: object, fingerprint: Any, ray: bool, **points: Array) -> dict[str, Any]:
    """The backend keeps nothing between calls, and the maps are too large to travel. So it reduces again."""
    reduced = reduce(problem, symmetry)
    now, then = _fingerprint(reduced.problem), np.ravel(fingerprint)
    if now.shape != then.shape or not np.abs(now - then).max() <= 1e-9 * np.abs(then).max():
        raise InputError(
            "reducing the program again gave another small program, so these solutions cannot be lifted. Give a "
            "symmetry whose images are stored, or a sampler that draws with rand and randn"
        )
    x, y = reduced.lift(**points, ray=ray)
    return {"x": _column(x), "y": _column(y)}


_ACTIONS: dict[str, Callable[..., dict[str, Any]]] = {
    "solve": _solve,
    "reduce": lambda problem, symmetry: _reduced(reduce(problem, symmetry)),
    "lift": _lift,
    "verify": lambda problem, _, **points: _bounds(verify(problem, **points)),
}


def work_on(task: dict[str, Any], job: object) -> dict[str, Any]:
    """The result of the task's action. `job` holds the symmetry, or is None if that is to be found, or not used."""
    data = task["A"], task["b"], task["c"], task["K"][0], bool(task["nonnegative"].item())
    problem = Problem(*data, factor=task["factor"].item(), offset=task["offset"].item())
    options = {name: np.atleast_1d(value) if name in ("x", "y") else value for name, value in task["options"].items()}
    return _ACTIONS[task["action"]](problem, None if task["search"].item() else job or False, **options)
