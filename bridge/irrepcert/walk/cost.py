"""The work of a run, estimated before it starts, in floating-point operations.

Work that is not arithmetic counts as the number of operations that would take as long.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import LimitError
from ..numerics.blocks import Block
from ..numerics.images import Image, Monomial
from ..numerics.rounding import any_complex
from ..proof.problem import BlockProblem

MAX_FLOPS = 1e12
#: The method forms n×n matrices. This many rows make a gigabyte of each.
MAX_ROWS = 8192
_USE_DEFAULT = "Use the default method, 'spectral', whose cost grows as d^3"

# The operations that are charged for one small product in a batch, for moving one entry of a monomial matrix, and
# for handling one image.
_PRODUCT = 4e3
_ENTRY = 60.0
_IMAGE = 1e6
# A table of words holds at most this many numbers.
_TABLE_ENTRIES = 2**20


@dataclass(frozen=True)
class Arithmetic:
    """How one block's words are multiplied.

    in_group: as n×n monomial matrices, and not as d×d matrices on the block.
    entries: how many numbers one factor holds.
    flops: the cost of one product.
    """

    in_group: bool
    entries: int
    flops: float

    def stride(self, size: int, m: int, t: int) -> int:
        """The length of the words to tabulate, so that each product advances a walk by that many steps."""
        stride = 1
        while stride < t and (words := size ** (stride + 1)) * self.entries <= _TABLE_ENTRIES:
            if words > m * (2 * (t / stride - t / (stride + 1))):
                break
            stride += 1
        return stride

    def walks(self, size: int, m: int, t: int) -> float:
        """The cost of m walks of length 2t on `size` steps."""
        return self.flops * m * 2.0 * t / self.stride(size, m, t)


def arithmetic(n: int, d: int, is_complex: bool, images: Sequence[Image]) -> Arithmetic:
    """The cheaper of d×d products and, if there are images and all are monomial, products in the group."""
    on_block = Arithmetic(False, d * d, (8 if is_complex else 2) * float(d) ** 3 + _PRODUCT)
    if not images or not all(isinstance(image, Monomial) for image in images):
        return on_block
    plain = all(image.is_permutation for image in images)
    in_group = Arithmetic(True, n, _ENTRY * n * (1 if plain else 2))
    return in_group if in_group.flops < on_block.flops else on_block


def expected_arithmetic(problem: BlockProblem, block: Block) -> Arithmetic:
    """`arithmetic`, guessed before sampling. A sampler's images count as dense, and as complex unless over ℝ."""
    stored = problem.source.stored()
    is_complex = any(image.is_complex for image in stored) if stored else problem.field != "R"
    return arithmetic(problem.n, block.dimension, is_complex or any_complex(block.basis), stored)


def reading_flops(n: int, width: int, images: int) -> float:
    """The cost of moving an n×width matrix by each image and multiplying out."""
    return images * (_IMAGE + 16.0 * n * n * width)


def check_rows(n: int) -> None:
    """Refuse a representation whose n×n matrices would be too large."""
    if n > MAX_ROWS:
        raise LimitError(
            f"the walk method forms n x n matrices, and n = {n} exceeds its limit of {MAX_ROWS}. {_USE_DEFAULT}"
        )


def check_flops(flops: float, limit: float, d: int) -> None:
    """Refuse work past the limit. d is the largest block's dimension."""
    if not flops <= limit:
        amount = f"about {flops:.2g}" if math.isfinite(flops) else "too many"
        raise LimitError(
            f"the walk method would take {amount} operations, more than max_flops = {limit:.2g}: its cost grows as "
            f"d^5 (here d = {d}) and with the length t of the walks, which by default is at least the generators' "
            f"diameter. {_USE_DEFAULT}; or raise max_flops"
        )
