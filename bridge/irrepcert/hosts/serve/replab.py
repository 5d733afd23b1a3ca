"""What a replab.Irreducible says of each component, beside its bases."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ...numerics.blocks import by_label
from ...numerics.given_images import as_image
from ...numerics.images import Image
from ...numerics.rounding import adjoint
from ...numerics.runs import cut
from ...reduction.result import Reduction
from ...sources import Combined

#: For each real type, RepLAB's Frobenius-Schur indicator and the name of its encoding.
_TYPES = {"real": (1, None), "complex": (0, "C->R"), "quaternionic": (-2, "H->R:rep"), None: (None, None)}
_SAMPLES = 24


def _generating(combined: Combined, replay: Callable[[], object]) -> Iterable[Image]:
    """Images that generate a dense subgroup; if they are samples, except for a chance of about 2⁻²⁴."""
    for source in combined.sources:
        if source.kind != "haar":
            return dict.fromkeys([*combined.checks, *source.stored()])
    return (as_image(replay(), "a sample") for _ in range(_SAMPLES))


def irreps(found: Reduction, source: Combined, replay: Callable[[], object]) -> list[dict[str, Any]] | None:
    """RepLAB's flags for each component that occurs. None unless they are harmonised and in RepLAB's encodings.

    Whether a block is unitary or trivial is measured on the images, within the errors that the report states.
    `replay` draws the host's samples again from the first, which is quicker than asking for more.
    """
    report, whole = found.report, found.report.decomposition
    if not found or whole is None or whole.harmonised is False:
        return None
    firsts = [group[0] for group in by_label(found.components).values()]
    types = [report.blocks[j].type for j in firsts]
    if found.error == math.inf and not (whole.harmonised and set(types) <= {"real", None}):
        return None
    # A component that was turned to carry the caller's matrices has left the encoding of its type.
    if (report.field == "R" and None in types) or any(found._widths[c] > 1 for c in found._layout.turns):
        return None
    sizes = [block.dimension for block in report.blocks]
    inverses, bases = cut(found.projection, sizes), cut(found.basis, sizes, axis=1)
    joint = np.hstack([bases[j] for j in firsts])
    # For the first block of each component: how far its matrices are from unitary, and how far from the identity.
    defects, moves = np.zeros((2, len(firsts)))
    for image in _generating(source, replay):
        moved = cut(image.apply(joint), [sizes[j] for j in firsts], axis=1)
        for c, j in enumerate(firsts):
            small, one = inverses[j] @ moved[c], np.eye(sizes[j])
            defects[c] = np.maximum(defects[c], np.linalg.norm(adjoint(small) @ small - one))
            moves[c] = np.maximum(moves[c], np.linalg.norm(small - one))
    flags = []
    for c, j in enumerate(firsts):
        stretch = (
            float(np.linalg.norm(inverses[j]) * np.linalg.norm(bases[j])) / sizes[j] * report.assumptions.condition
        )
        noise = 4 * stretch * (report.assumptions.image_error + 1e-14 * report.dimension)
        # The components are inequivalent, so at most one is trivial.
        trivial = sizes[j] == 1 and c == moves.argmin() and moves[c] <= noise + 4 * stretch * report.blocks[j].distance
        indicator, algebra = _TYPES[types[c]]
        flags.append(
            {
                "isUnitary": bool(defects[c] <= noise),
                "trivialDimension": int(trivial),
                "frobeniusSchurIndicator": 1 if trivial else indicator,
                "divisionAlgebraName": algebra,
            }
        )
    return flags
