"""Reads images on the blocks, and places each block next to an invariant subspace."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain

import numpy as np

from ...numerics.blocks import Block
from ...numerics.images import Image
from ...numerics.rounding import Array, down, singular_range, up
from ...proof.gauge import Gauge
from ...proof.problem import Problem
from ...sources import Sweep
from .placement import ROOT2, Elements, Frame, MetricFrame, Placement, distortions
from .residuals import Reader


def _capped(placement: Placement, block: Block) -> Placement:
    """The whole space is invariant. So is {0}, and one of the two is within √min(d, n − d) of any block."""
    n, d = block.basis.shape
    if d == n:
        own = 0.0 if block.given is not None else block.slack
        return replace(placement, distance=own, frame_distance=0.0, floor=own)
    return replace(placement, distance=min(math.sqrt(2 * min(d, n - d)), placement.distance))


class Placer:
    """The part of an `Observer` that reads images. The first sweep that it reads fixes the frame and the placements.

    placements: each block's distance from an invariant subspace, from above.
    lower: the same distance from below, with certainty.
    moves: the most that an image of the first sweep moves each block, for a unitary ρ.
    supposes: the elements hold only for an invariant subspace within ε, which need not exist.
    averaged: whether the exact average has been used.
    first_read: the stored images that the first sweep read.
    sample: the image that leaks most, for the picture.
    """

    frame: Frame
    sample: Image

    def __init__(self, problem: Problem, gauge: Gauge, sweep: Sweep) -> None:
        self.problem, self.gauge, self.sweep = problem, gauge, sweep
        self.placements: dict[int, Placement] = {}
        self._worst = 0.0
        self.lower = [0.0] * len(problem.blocks)
        self.moves: dict[int, float] = {}
        self.averaged = False
        self.supposes = bool(problem.source.obstacle) and gauge.metric is None
        self.first_read: set[Image] = set()

    def _read(
        self, images: Iterable[Image], count: int, indices: Iterable[int], stage: str
    ) -> tuple[dict[int, Elements], dict[int, Array]]:
        """Each block's elements, and the lower bounds on its distance that each image gives."""
        problem, metric, first = self.problem, self.gauge.metric, not self.placements
        reader = Reader({j: problem.blocks[j] for j in indices}, count, sharp=metric is not None)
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

        stretch = np.ones(count)
        if metric is not None:
            defects = distortions(metric, defects, self.gauge.error)
            stretch = up(np.sqrt((metric.high + defects) / metric.low))
        if first:
            self.frame = (
                Frame() if metric is None else MetricFrame(metric, defects, self.sweep, problem.source.obstacle)
            )
        elements, lower = {}, {}
        for j, reading in reader.readings(self.gauge.error, stretch):
            block = problem.blocks[j]
            if first:
                self.placements[j] = _capped(self.frame.place(block, reading, self.sweep), block)
            # Next to an invariant subspace at distance s, no image leaks more than √2·s·‖ρ(g)‖₂.
            lower[j] = down(down(reading.leak / stretch / ROOT2) - up(block.slack + block.doubt))
            if first:
                self.moves[j] = up(ROOT2 * float(reading.residual.max()) / math.sqrt(1 - block.omega))
                self._average(j, float(lower[j].max()))
            elements[j] = self.frame.restrict(block, self._supposed(j), reading)
            if problem.source.obstacle and metric is not None:
                # Images with an invariant subspace are within 4 defects of unitaries with the same one.
                skew = self.placements[j].skew
                elements[j] = Elements(
                    elements[j].matrices, up(elements[j].errors + 4 * defects * (1 + skew) / (1 - skew))
                )
        return elements, lower

    def _average(self, j: int, lower: float) -> None:
        """Place a block by its remainder R, if words leave it open: ‖R‖ ≤ s ≤ √2‖R‖."""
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
        """Where nothing places a block, irreducibility is tested for any invariant subspace that lies within ε."""
        placement, reach = self.placements[j], up(self.problem.epsilon + self.problem.blocks[j].slack)
        return replace(placement, frame_distance=min(reach, placement.frame_distance)) if self.supposes else placement

    @cached_property
    def joint_range(self) -> tuple[float, float]:
        """Bounds on the singular values of all bases side by side."""
        return singular_range(np.hstack([block.basis for block in self.problem.blocks]))

    def _sweep(self, sweep: Sweep, indices: Iterable[int], stage: str) -> dict[int, Elements]:
        checks = self.problem.checks
        elements, lower = self._read(chain(sweep.images, checks), sweep.count + len(checks), indices, stage)
        for j, bounds in lower.items():
            self.lower[j] = max(self.lower[j], float(bounds.max()))
        return elements

    def look_at(self, images: Sequence[Image], indices: Sequence[int]) -> tuple[dict[int, Elements], dict[int, Array]]:
        """Read images that belong to no sweep. Call this last: a later sweep could hold the same ones."""
        return self._read(images, len(images), indices, "checking the other stored images")
