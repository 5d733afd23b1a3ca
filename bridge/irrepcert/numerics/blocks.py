"""The caller's bases or projectors, checked and turned into nearly orthonormal bases."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from . import checks
from .checked_algebra import distance_from_identity, gram, orthonormality_defect
from .leeway import basis_rounding, projector_rounding
from .rounding import UNIT, Array, adjoint, any_complex, gamma, norm, times_power_of_two, up
from .runs import cut

# A matrix further than this from every orthogonal projector is a mistake, not an approximation.
_PROJECTOR_TOLERANCE = 0.05

Label = int | str


@dataclass(frozen=True)
class Block:
    """A subspace to certify.

    basis: B, n×d.
    omega: a bound on ‖B†B − I‖, far below 1.
    slack: a bound on the distance between the caller's projector and the projector on the span of B.
    given: the caller's own basis, n×d; None for a projector.
    digits: the digits to which the caller's entries were rounded, if they were; 7 for single precision.
    doubt: a bound on the distance from the caller's block to any that its rounded entries may stand for.
    """

    basis: Array
    omega: float
    slack: float
    given: Array | None
    declared_complex: bool = False
    single: bool = False
    digits: int | None = None
    doubt: float = 0.0

    @property
    def dimension(self) -> int:
        """d."""
        return int(self.basis.shape[1])


def polar_factor(matrix: Array) -> Array:
    """The matrix with orthonormal columns that is nearest to this one, as computed."""
    left, _, right = np.linalg.svd(matrix, full_matrices=False)
    return np.asarray(left @ right)


def towards_unitary(stack: Array) -> Array:
    """One Newton step toward the polar factor of a matrix, or of each in a stack. It squares a small defect."""
    return np.asarray(stack - stack @ ((adjoint(stack) @ stack - np.eye(stack.shape[-1])) / 2))


def _recombine(basis: Array, mix: Array) -> tuple[Array, float]:
    """basis @ mix, and a bound on its rounding error that does not depend on how the columns are scaled."""
    sizes = float(np.linalg.norm(basis, axis=0) @ np.linalg.norm(mix, axis=1))
    terms = basis.shape[1]
    return basis @ mix, up(gamma(terms, any_complex(basis, mix)) * sizes * (1 + gamma(4 * len(basis) + 8)))


def _orthonormalise(given: Array, name: str) -> tuple[Array, float, float]:
    """`basis`, `omega` and `slack` of a `Block`. The polar factor is taken, as it keeps harmonised bases harmonised."""
    n, d = given.shape
    with np.errstate(over="ignore", invalid="ignore"):
        square, error = gram(given)
        defect = distance_from_identity(square)
    if defect <= 64 * UNIT * d:
        return given, up(defect + error), 0.0
    # Powers of two scale the columns without rounding.
    exponents = np.frexp(np.maximum(np.abs(given.real), np.abs(given.imag)).max(axis=0))[1]
    basis = times_power_of_two(given, -exponents)
    uniform = basis * np.ldexp(1.0, exponents - exponents.max())
    slack = 0.0
    for final in (False, True):
        _, values, right = np.linalg.svd(basis, full_matrices=False)
        if not values[-1] > 8 * max(n, d) * UNIT * values[0]:
            hint = ". If it is a projector, pass it as one of the projectors" if n == d else ""
            raise InputError(f"{name} is rank-deficient: its {d} columns are dependent, to rounding error{hint}")
        mix = adjoint(right) / values
        if final:
            mix = mix @ polar_factor(adjoint(basis @ mix) @ uniform)
        basis, error = _recombine(basis, mix)
        omega = orthonormality_defect(basis)
        if not omega + error < 0.5:
            raise InputError(f"{name} is rank-deficient: its {d} columns are too close to dependent to span a block")
        # The exact product spans what the old basis spans, and the new basis is within `error` of it.
        slack = up(slack + math.sqrt(2) * error / math.sqrt(1 - omega))
    return basis, omega, slack


def from_basis(value: object, name: str) -> Block:
    """The block spanned by the columns of a full-rank matrix. A vector, row or column, spans a line."""
    array = checks.numeric(value, name)
    given = checks.dense(array, name)
    if given.ndim < 2 or (given.ndim == 2 and len(given) == 1):
        given = given.reshape(-1, 1)
    if given.ndim != 2 or given.size == 0:
        raise InputError(f"{name} must be an n x d matrix with d >= 1, but has shape {array.shape}")
    if given.shape[1] > given.shape[0]:
        raise InputError(f"{name} has shape {given.shape}: the basis vectors must be its columns; transpose it")
    is_complex, single = array.dtype.kind == "c", checks.is_single(array)
    return Block(*_orthonormalise(given, name), given, is_complex, single, *basis_rounding(given, single))


def from_projector(value: object, name: str) -> Block:
    """The block onto which a matrix projects orthogonally, up to a small error that counts toward the distance."""
    array = checks.numeric(value, name)
    projector = np.atleast_2d(checks.dense(array, name))
    n = len(projector)
    if projector.shape != (n, n) or n == 0:
        raise InputError(f"{name} must be a square matrix, but has shape {array.shape}")
    if not norm(projector) <= math.sqrt(n) + 1:
        raise InputError(f"{name} is not an orthogonal projector: its entries are too large; pass a basis instead")
    trace = float(np.trace(projector).real)
    d = round(trace)
    if not 1 <= d <= n:
        advice = ". Leave out those of irreducibles that do not occur" if norm(projector) < 1e-3 else ""
        raise InputError(f"{name} is not a projector onto a block: its trace is {trace:.3g}{advice}")
    # Subspace iteration. Any start will do: the result is judged by its residual.
    basis = np.random.default_rng(n).standard_normal((n, d))
    for _ in range(4):
        basis = np.linalg.qr(projector @ basis)[0]
    omega = orthonormality_defect(basis)
    square, error = gram(adjoint(basis))
    slack = up(norm(projector - square) + error + omega)
    digits, doubt = projector_rounding(projector, checks.is_single(array))
    if not slack <= _PROJECTOR_TOLERANCE + min(doubt, 0.25):
        raise InputError(
            f"{name} is not an orthogonal projector: it is {slack:.2g} away from the one on its range; "
            "check its normalisation, or for an oblique projector, pass a basis of its range instead"
        )
    return Block(basis, omega, slack, None, array.dtype.kind == "c", checks.is_single(array), digits, doubt)


def as_sizes(sizes: object, columns: int) -> list[int]:
    """The dimensions of consecutive blocks that have this many columns in all."""
    entries = checks.entries(sizes, "sizes")
    counts = [each if type(each) is int and each > 0 else checks.count(each, "each entry of sizes") for each in entries]
    if sum(counts) != columns:
        raise InputError(f"sizes add up to {sum(counts)}, but the matrix has {columns} columns, the basis vectors")
    return counts


def split_columns(matrix: object, sizes: object) -> list[Array]:
    """The bases in consecutive columns of one matrix. A list of arrays or kets is put side by side first."""
    if matrix is None:
        raise InputError("sizes cut the columns of one matrix, which is given as bases")
    parts = [checks.numeric(part, "bases") for part in checks.matrices(matrix, "bases", square=False)]
    if isinstance(matrix, list | tuple) and all(isinstance(row, list | tuple) for row in matrix):
        # Plain lists of numbers are the rows of a matrix, as everywhere in NumPy.
        parts = [checks.numeric(matrix, "bases")] if all(part.ndim == 1 for part in parts) else parts
    for part in parts:
        checks.dense(part, "bases")
    parts = [part.toarray() if checks.is_sparse(part) else part for part in parts]
    parts = [part.reshape(-1, 1) if part.ndim < 2 or len(part) == 1 else part for part in parts]
    if not parts or any(part.ndim != 2 or len(part) != len(parts[0]) for part in parts):
        raise InputError("with sizes, bases must be one matrix")
    whole = np.hstack(parts)
    return cut(whole, as_sizes(sizes, whole.shape[1]), axis=1)


def as_blocks(bases: object, projectors: object) -> list[Block]:
    """The blocks from exactly one of the two arguments."""
    if (bases is None) == (projectors is None):
        ending = ". If you have none, decompose finds them" if bases is None else ", not both"
        raise InputError(f"give the blocks either as bases or as projectors{ending}")
    name, value, make = ("projectors", projectors, from_projector) if bases is None else ("bases", bases, from_basis)
    entries = checks.matrices(value, name, square=bases is None)
    blocks = [make(entry, f"{name}, block {i}") for i, entry in enumerate(entries, 1)]
    if not blocks:
        raise InputError(f"{name} holds no blocks")
    n = len(blocks[0].basis)
    for i, block in enumerate(blocks, 1):
        if len(block.basis) != n:
            raise InputError(f"{name}, block {i} has {len(block.basis)} rows, but the first has {n}")
    return blocks


def as_labels(components: object, count: int) -> list[Label]:
    """One component label per block: whole numbers or strings."""
    if isinstance(components, str):
        raise InputError(f"components must be 'auto' or one label per block, not {components!a:.60}")
    labels: list[Label] = []
    for entry in checks.entries(components, "components"):
        if type(entry) is int:
            labels.append(entry)
        elif isinstance(entry, str):
            labels.append(str(entry))
        elif checks.number(entry, "each label in components").is_integer():
            labels.append(int(entry))
        else:
            raise InputError(f"each label in components must be a whole number or a string, not {entry}")
    if len(labels) != count:
        raise InputError(f"components has {len(labels)} labels for {count} blocks")
    return labels


def by_label(labels: Iterable[Label]) -> dict[Label, list[int]]:
    """The positions of the blocks that carry each label."""
    groups: dict[Label, list[int]] = {}
    for j, label in enumerate(labels):
        groups.setdefault(label, []).append(j)
    return groups


def label_numbers(labels: Sequence[Label]) -> Array:
    """For each block, the number of its label. Labels count from 0, in the order in which they first appear."""
    numbers = {label: i for i, label in enumerate(dict.fromkeys(labels))}
    return np.fromiter(map(numbers.__getitem__, labels), np.intp, len(labels))
