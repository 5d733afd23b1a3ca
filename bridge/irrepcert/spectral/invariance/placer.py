"""Reads images on the blocks, and bounds each block's distance from an invariant subspace, from both sides."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain

import numpy as np

from ...numerics.blocks import Block
from ...numerics.checked_algebra import singular_range
from ...numerics.images import Image
from ...numerics.rounding import ROOT2, Array, down, up
from ...proof.gauge import Gauge
from ...proof.problem import BlockProblem
from ...sources import Sweep
from .frames import IdentityFrame, MetricFrame
from .placement import Elements, Placement
from .residuals import Reader


def _capped(placement: Placement, block: Block) -> Placement:
    """Cap the distance. The whole space and {0} are invariant, and one is within √min(d, n − d) of any block."""
    n, d = block.basis.shape
    if d == n:
        own = 0.0 if block.given is not None else block.slack
        return replace(placement, distance=own, frame_distance=0.0, floor=own)
    return replace(placement, distance=min(math.sqrt(2 * min(d, n - d)), placement.distance))


class Placer:
    """Reads images for an `Observer`. The first sweep that it reads fixes the frame and the placements.

    placements: for each block, an upper bound on its distance from an invariant subspace.
    lower: for each block, a lower bound on that distance, which cannot fail.
    moves: the most that an image of the first sweep moves each block, for a unitary ρ.
    supposes: the group is unknown, so no distance can be bounded. The elements' errors then hold for any invariant
        subspace within ε of the block, if there is one.
    averaged: whether the exact average has been used.
    first_read: the stored images that the first sweep read.
    sample: the image that leaks most, for the picture.
    """

    frame: IdentityFrame
    sample: Image

    def __init__(self, problem: BlockProblem, gauge: Gauge, sweep: Sweep) -> None:
        self.problem, self.gauge, self.sweep = problem, gauge, sweep
        self.placements: dict[int, Placement] = {}
        self._worst = 0.0
        self.lower = [0.0] * len(problem.blocks)
        self.moves: dict[int, float] = {}
        self.averaged = False
        self.supposes = bool(problem.source.obstacle) and gauge.product.is_standard
        self.first_read: set[Image] = set()

    def _read(
        self, images: Iterable[Image], count: int, indices: Iterable[int], stage: str
    ) -> tuple[dict[int, Elements], dict[int, Array]]:
        """Each block's elements, and the lower bounds on its distance that each image gives."""
        problem, product, first = self.problem, self.gauge.product, not self.placements
        reader = Reader({j: problem.blocks[j] for j in indices}, count, sharp=not product.is_standard)
        defects, stored = np.empty(count), set(problem.stored) if first else ()
        for i, image in enumerate(images):
            problem.progress(stage, i, count)
            defects[i] = self.gauge.inspect(image)
            residual = reader.read(i, image)
            if not residual < self._worst:
                self.sample, self._worst = image, residual
            if image in stored:
                self.first_read.add(image)
        problem.progress(stage, count, count)

        error, metric, obstacle = self.gauge.error.freeze(), product.metric, problem.source.obstacle
        defects, stretch = product.distortions(defects, error)
        if first:
            self.frame = IdentityFrame() if metric is None else MetricFrame(metric, defects, self.sweep, obstacle)
        elements, lower = {}, {}
        for j, reading in reader.readings(error, stretch):
            block = problem.blocks[j]
            # Next to an invariant subspace at distance s, no image leaks more than √2·s·‖ρ(g)‖₂.
            lower[j] = down(down(reading.leak / stretch / ROOT2) - up(block.slack + block.doubt))
            if first:
                self.placements[j] = _capped(self.frame.place(block, reading, self.sweep), block)
                self.moves[j] = up(ROOT2 * float(reading.residual.max()) / math.sqrt(1 - block.omega))
                self._average(j, float(lower[j].max()))
            elements[j] = self.frame.restrict(block, self._supposed(j), reading, defects)
        return elements, lower

    def _average(self, j: int, lower: float) -> None:
        """If the sweep has not decided block j, bound its distance s by ‖R‖ ≤ s ≤ √2‖R‖, for R = π − its average."""
        block, epsilon = self.problem.blocks[j], self.problem.epsilon
        settled = self.placements[j].distance <= epsilon or (lower > epsilon and self.sweep.factor < math.inf)
        if settled or (averaging := self.problem.source.averaging) is None:
            return
        self.problem.progress("averaging over the group", j, len(self.problem.blocks))
        low, high = averaging.remainder(block.basis, block.basis)
        self.averaged = True
        span = min(self.placements[j].frame_distance, up(ROOT2 * (high + block.omega)))
        floor = min(span, ROOT2 * (high - low + block.omega)) + block.slack
        self.placements[j] = _capped(Placement(up(span + block.slack), span, floor), block)
        self.lower[j] = max(0.0, down(down(low) - up(block.omega + block.slack + block.doubt)))

    def _supposed(self, j: int) -> Placement:
        """The placement that the elements' errors are computed from. If `supposes`, its distance is at most ε."""
        placement, reach = self.placements[j], up(self.problem.epsilon + self.problem.blocks[j].slack)
        return replace(placement, frame_distance=min(reach, placement.frame_distance)) if self.supposes else placement

    @cached_property
    def joint_range(self) -> tuple[float, float]:
        """Bounds on the singular values of all bases side by side."""
        return singular_range(np.hstack([block.basis for block in self.problem.blocks]))

    @cached_property
    def joint_reach(self) -> float:
        """A bound on the distance from all bases side by side to orthonormal bases of their invariant subspaces."""
        return up(math.hypot(*(self.placements[j].distance + b.omega for j, b in enumerate(self.problem.blocks))))

    def read_sweep(self, sweep: Sweep, indices: Iterable[int], stage: str) -> dict[int, Elements]:
        """The elements of these blocks on a sweep, and on the further images that every bound must cover."""
        checks = self.problem.checks
        elements, lower = self._read(chain(sweep.images, checks), sweep.count + len(checks), indices, stage)
        for j, bounds in lower.items():
            self.lower[j] = max(self.lower[j], float(bounds.max()))
        return elements

    def look_at(self, images: Sequence[Image], indices: Sequence[int]) -> tuple[dict[int, Elements], dict[int, Array]]:
        """Read images that belong to no sweep. Call this last: a later sweep could hold the same ones."""
        return self._read(images, len(images), indices, "checking the other stored images")
