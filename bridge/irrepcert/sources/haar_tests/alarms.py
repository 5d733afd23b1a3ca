"""Runs the tests that draws are Haar-random, and words the error. False alarms: see docs/proofs/samplers.md."""

import math
import zlib
from collections.abc import Iterator
from itertools import islice

import numpy as np

from ...errors import SamplerError
from ...numerics.images import Image
from .inverses import inverse_pairs
from .law import Law
from .noise import Noise, refuse_if_unbounded
from .packing import unit_vector
from .repeats import Repeats

_LAW_FALSE_ALARM = 1e-10
_REPEAT_FALSE_ALARM = 5e-11
# The law is tested on _LEAST to _MOST draws. A list is read beyond _ROUTINE only if it looks suspicious.
_LEAST, _ROUTINE, _MOST = 16, 200, 2000
# More draws are read once `Law.suspicion` exceeds _SUSPICIOUS, until it falls below _LINGERING. Stored images of at
# most _SMALL rows are cheap to read, so for them both thresholds are 0.
_SUSPICIOUS, _LINGERING = 0.6, 0.2
_SMALL = 64

_CAUSES = (
    "Likely causes: the Q of a QR factorisation without the sign fix (multiply column j of Q by R[j, j]/|R[j, j]|); "
    "uniform Euler angles, or the exponential of a random matrix (use that corrected QR); short random words or a "
    "biased shuffle (use a uniform sampler, or pass irrepcert.Generators); a coset (sample every coset)"
)


class Watch:
    """Tests one stream of draws, as they arrive, for repeats and for their law.

    rng: for the probes. Left out, the first draw seeds it, so that equal streams are asked for equally many draws.
    """

    def __init__(self, name: str, image_error: float | None, rng: np.random.Generator | None = None) -> None:
        self._name, self._rng = name, rng
        self._noise, self._given = Noise(image_error), image_error
        self._last: list[Image] = []
        self._tests: tuple[Law, Repeats] | None = None
        self._draws = 0
        self._looks = 0

    def add(self, image: Image) -> None:
        """Record the next draw for the tests."""
        if self._draws == _MOST:
            return
        if self._tests is None:
            rng = self._rng or np.random.default_rng(zlib.crc32(_bytes(image)))
            self._tests = Law(rng, image.n), Repeats(unit_vector(rng, image.n))
            if self._rng is None:
                # The probes depend on this draw, so it must not be tested with them.
                self._noise.add(image)
                self._tests[0].add(image)
                return
        self._draws, self._last = self._draws + 1, [image]
        self._noise.add(image)
        with np.errstate(over="ignore", invalid="ignore"):
            for test in self._tests:
                test.add(image)

    def _refuse(self, fault: str) -> SamplerError:
        """The error to raise. Images that are no representation fail any test of their law, so that is said first."""
        refuse_if_unbounded(self._last, self._given, np.random.default_rng(0))
        return SamplerError(f"{self._name}: the images are not Haar-random. {fault}")

    def check(self, more: Iterator[Image], suspicious: float = _SUSPICIOUS) -> None:
        """Raise if the draws cannot be Haar-random. While they only look wrong, read on in `more`."""
        if self._tests is None:
            return
        (law, repeats), noise = self._tests, self._noise
        while True:
            self._looks += 1
            chance = _REPEAT_FALSE_ALARM / (self._looks * (self._looks + 1))
            if fault := repeats.fault(self._draws, noise.error, chance):
                raise self._refuse(fault)
            if len(law) < _LEAST or not law.suspicion(noise.error, noise.largest) > suspicious:
                return
            if law.evidence(noise.error, noise.largest) >= -math.log(_LAW_FALSE_ALARM):
                raise self._refuse(
                    f"Over {len(law) + 1} draws, products of two are distributed unlike single ones. {_CAUSES}"
                )
            # The score of a faint bias fluctuates, so the threshold for going on is lower than that for starting.
            before, suspicious = self._draws, min(suspicious, _LINGERING)
            for image in islice(more, min(before * 2 // 5, _MOST - before)):
                self.add(image)
            if self._draws == before:
                return


def _bytes(image: Image) -> bytes:
    """Bytes to seed with, which depend on the whole image. Its `values` would not do: a permutation's are all 1."""
    return np.ascontiguousarray(image.apply(np.linspace(1, 2, image.n)[:, None])).tobytes()


def check_list(images: list[Image], image_error: float | None) -> None:
    """Test stored draws, in a fresh random order: that makes a sorted list independent again."""
    rng = np.random.default_rng()
    watch, shuffled = Watch("samples", image_error, rng), (images[i] for i in rng.permutation(len(images)))
    small = images[0].n <= _SMALL
    for image in islice(shuffled, _ROUTINE if small else 2 * _LEAST):
        watch.add(image)
    watch.check(shuffled, 0.0 if small else _SUSPICIOUS)


def check_closed(images: list[Image], image_error: float | None) -> None:
    """Test draws that are mixed with their inverses: for repeats, and for the law if the pairs can be told apart."""
    rng, noise = np.random.default_rng(), Noise(image_error)
    vector = unit_vector(rng, images[0].n)
    repeats = Repeats(vector)
    for i in rng.permutation(len(images)):
        if not repeats.full:
            noise.add(images[i])
            repeats.add(images[i])
    if fault := repeats.fault(len(images) // 2, noise.error, _REPEAT_FALSE_ALARM, images):
        raise SamplerError(f"samples: the images are not Haar-random. {fault}")
    if pairs := inverse_pairs(images, vector):
        # Either of a pair is as Haar-random as the other, whichever the list put first.
        check_list([pair[rng.integers(2)] for pair in pairs], image_error)
