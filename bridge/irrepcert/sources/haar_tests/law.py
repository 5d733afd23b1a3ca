"""A test that a draw M has the same law as HM, for products H of earlier draws.

Choose a set A from the earlier draws, and let x = [M ∈ A] − (the share of the HM that are in A). For Haar-random M its
mean is 0, so the product of 1 + λx over the draws is a nonnegative martingale, and so is an average of such products.
By Ville's inequality it ever reaches 1/α with probability at most α. Whatever the image error leaves in doubt lowers x.
"""

import math

import numpy as np

from ...numerics.images import Dense, Image, Monomial
from ...numerics.rounding import Array, adjoint
from ..products import crosswise, product_trace, trace

# How many H there are for each draw.
_EARLIER = 8
# H is a product of several draws if each is known to have ‖M‖₂ below this. A longer word is nearer to Haar-random.
_TAME = 1.01
_SMALL = 32
# Above this dimension the corner is smaller, and there are only two different H.
_LARGE = 256
# A large dense H is costly to copy, so it is kept for this many draws.
_REUSES = 4
# The values of λ.
_STAKES = np.array([0.3, 0.6, 0.95])
# Where the border of A lies, from the mean of the draws to that of the products.
_BORDERS = (0.5, 0.85)


def _is_tame(image: Image) -> bool:
    if isinstance(image, Monomial):
        return bool(np.abs(image.phases).max() <= _TAME)
    return image.n <= _SMALL and image.unitarity_defect() <= _TAME - 1


def _before(values: Array) -> Array:
    """Row i is the mean of the rows before i."""
    sums = np.concatenate([np.zeros_like(values[:1]), np.cumsum(values[:-1], axis=0)])
    return np.asarray(sums / np.maximum(1, np.arange(len(values)))[:, None])


def _features(numbers: Array, margins: Array, is_complex: bool) -> tuple[Array, Array]:
    """Real parts, squared moduli and imaginary parts, and how far the image error may move each."""
    size = np.abs(numbers)
    count = 2 + is_complex
    return (
        np.concatenate([numbers.real, size**2, numbers.imag][:count], axis=-1),
        np.concatenate([margins, margins * (2 * size + margins), margins][:count], axis=-1),
    )


def _log_wealth(own: Array, moved: Array, means: tuple[Array, Array]) -> Array:
    """For each column, the logarithm of the product of 1 + λx, at the best of the stakes λ and borders of A.

    own, moved: lower bounds on a statistic of each draw, and upper bounds on the same for its products.
    """
    best = np.full(own.shape[1], -np.inf)
    for place in _BORDERS:
        border = means[0] + place * (means[1] - means[0])
        gains = (own > border) - (~(moved <= border[:, None])).mean(axis=1)
        best = np.maximum(best, np.log1p(_STAKES[:, None, None] * gains).sum(axis=1).max(axis=0))
    return best


class Law:
    """Records the trace and a corner V†MV of each draw, and of its products with earlier draws. It holds one image."""

    def __init__(self, rng: np.random.Generator, n: int) -> None:
        self._frame = np.eye(n, n if n <= 8 else 6 if n <= _LARGE else 2)
        self._kept = _EARLIER - 1 if n <= _LARGE else 1
        if n > 8:
            # The first axis stays, as a factorisation biases the first entry most.
            self._frame[:, 1:] = rng.standard_normal((n, self._frame.shape[1] - 1))
            self._frame /= np.linalg.norm(self._frame, axis=0)
        self._reach = 1.0  # the longest column of any MV or H†V
        self._last: Image | None = None
        # H†V for each H, side by side, and the number of draws in each H.
        self._earlier, self._lengths = self._frame[:, :0], np.zeros(0)
        self._records: list[tuple[Array, Array, Array]] = []

    def __len__(self) -> int:
        return len(self._records)

    def add(self, image: Image) -> None:
        """Record the next draw, and its products with the earlier ones."""
        frame, columns, k = self._frame, image.apply(self._frame), self._frame.shape[1]
        if self._last is not None:
            own, moved = np.empty(k * k + 1, complex), np.empty((_EARLIER, k * k + 1), complex)
            own[0], own[1:] = trace(image), (frame.T @ columns).ravel()
            chosen = np.arange(_EARLIER) % len(self._lengths)
            moved[:, 1:] = (adjoint(self._earlier) @ columns).reshape(-1, k * k)[chosen]
            moved[:, 0] = moved[:, 1 :: k + 1].sum(axis=1) if k == image.n else product_trace(self._last, image)
            self._records.append((own, moved, self._lengths[chosen]))
        if not (isinstance(image, Dense) and image.n > _LARGE and len(self) % _REUSES):
            self._renew(image)
        for side in (columns, self._earlier):
            self._reach = max(self._reach, math.sqrt((adjoint(side) @ side).diagonal().real.max()))

    def _renew(self, image: Image) -> None:
        """Make this draw the newest H and, if its norm is known to be near 1, multiply the older H by it."""
        frame, back, tame = self._frame, image.apply_adjoint, _is_tame(image)
        kept = self._earlier[:, : self._kept * frame.shape[1]]
        self._earlier = back(np.hstack([frame, kept])) if tame else np.hstack([back(frame), kept])
        self._last, self._lengths = crosswise(image), np.concatenate([[1], self._lengths[: self._kept] + tame])

    def _tables(self, error: float, largest: float) -> tuple[Array, Array, Array, Array]:
        """The features of the draws and their margins, (r, f), and the same for the products, (r, _EARLIER, f)."""
        own, moved, lengths = (np.array(part) for part in zip(*self._records, strict=True))
        n, k = self._frame.shape
        # Each draw in H adds δ times a column's length to the error of H†V, and the later ones stretch that.
        drift = lengths * error * self._reach * (_TAME + error) ** (lengths - 1)
        entry = drift * (self._reach + error) + self._reach * error
        near, far = np.full(own.shape, error), np.repeat(entry[..., None], own.shape[1], axis=-1)
        near[:, 0], far[..., 0] = error * math.sqrt(n), n * entry if k == n else error * (2 * largest + error)
        is_complex = bool(own.imag.any() or moved.imag.any())
        return (*_features(own, near, is_complex), *_features(moved, far, is_complex))

    def _large_traces(self, features: int) -> Array:
        """Which features are those of a large image's trace. Their H is a single draw, and not that of the corner."""
        n, k = self._frame.shape
        return np.asarray((np.arange(features) % (k * k + 1) == 0) & (k < n))

    def suspicion(self, error: float, largest: float) -> float:
        """By how many standard errors the draws' and products' means differ beyond chance. It proves nothing."""
        with np.errstate(all="ignore"):
            own, near, moved, far = self._tables(error, largest)
            shift = np.abs(own.mean(axis=0) - moved.mean(axis=(0, 1))) - near.mean(axis=0) - far.mean(axis=(0, 1))
            spread = (own.var(axis=0) + moved.var(axis=(0, 1))) / 2
            # A large image's trace has one product to be compared with.
            traces = self._large_traces(len(spread))
            scores = shift / np.sqrt(spread * np.where(traces, 2, 1 + 1 / (self._kept + 1)) / len(own))
            usual = math.sqrt(2 * math.log(2 + np.count_nonzero(spread > 1e-20)))
            return float(np.max(scores, where=scores > 0, initial=0.0)) - usual

    def evidence(self, error: float, largest: float) -> float:
        """A lower bound on the log of the martingale. Each A is a half-space, for one feature or for a blend."""
        with np.errstate(all="ignore"):
            own, near, moved, far = self._tables(error, largest)
            here, there = _before(own), _before(moved.mean(axis=1))
            sign = np.sign(here - there)
            singles = _log_wealth(sign * own - near, sign[:, None] * moved + far, (sign * here, sign * there))

            spread = _before((moved**2).mean(axis=1) + own**2) - here**2 - there**2
            spread = spread.clip(0) + 0.1 * (here - there) ** 2 + 1e-18
            scores = np.arange(len(own))[:, None] * (here - there) ** 2 / spread
            weights = (here - there) / spread * scores / (scores + 4)
            # Only features of one and the same product have the joint law of a draw's.
            weights[:, self._large_traces(own.shape[1])] = 0

            def blend(values: Array, by: Array) -> Array:
                return np.asarray(np.einsum("i...f,if->i...", values, by)[..., None])

            low = blend(own, weights) - blend(near, abs(weights))
            high = blend(moved, weights) + blend(far, abs(weights))
            blended = _log_wealth(low, high, (blend(here, weights), blend(there, weights)))
        # The blend has half of the average's weight, and all the single features share the rest.
        best = max(float(blended[0]), float(singles.max()) - math.log(3 * len(self._records[0][0])))
        return best - math.log(2 * len(_STAKES) * len(_BORDERS))
