"""From bounds to the verdict on each further claim: left inverses, encodings, indicators and harmonised copies."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from ...numerics.blocks import by_label
from ...numerics.encodings import INDICATORS
from ...numerics.printed import bound, exactly, lower_bound
from ...numerics.rounding import down, up
from ...proof.claims import Inverse
from ...proof.objections import Objection, strongest
from ...report import BlockReport, Claim, Decomposition, Verdict
from ..observer import Observer
from ..verdicts import within_reach
from ..whole.harmonised import mismatches
from .complex_type import complex_type
from .encoded import EncodingBounds, Shape, encoded
from .inverses import Kernel, Kernels, inversion
from .projected_error import PROJECTED, projected_error

_SUBJECTS = {
    "left_inverses": "the left inverse of block {first}",
    "component_inverses": "the left inverse of the component that starts with block {first}",
    "whole_inverse": "the left inverse of the whole",
}
_PROVED = {
    "left_inverses": "each block's left inverse is equivariant and inverts its basis",
    "component_inverses": "each component's left inverse is equivariant and inverts its bases",
    "whole_inverse": "the left inverse of the whole is equivariant and inverts the bases",
    "encodings": "the matrices of the blocks are in the encodings claimed",
    "harmonised": "the copies in each component carry the same matrices",
}
_FLAT = "is too near the block itself, for the distances proved. Check the size of the rows, or give a smaller epsilon"
_PHASES = "This source bounds the group only up to phases: give Haar samples too"


class ClaimsProver:
    """Judges the further claims of one run. The constructor reads any samples they need, and `verdicts` reads none."""

    def __init__(self, observer: Observer, reports: Sequence[BlockReport], whole: Decomposition | None) -> None:
        self._observer, self._claims, self._epsilon = observer, observer.problem.claims, observer.problem.epsilon
        self._given, self._reports = observer.problem.given_bases, list(reports)
        self._shape = cache(lambda j: Shape(observer, j, self._given[j]))
        # The ε that would settle each objection that is no refutation, where one would.
        self._needed: dict[str, float] = {}
        self.kernels = Kernels(observer)
        self._inverted = {
            name: [self._invert(name, inverse) for inverse in inverses]
            for name, inverses in self._claims.inverses.items()
        }
        self.kernels.place(whole is not None and whole.complete)
        tasks = {
            j: encoded(observer, j, self._shape(j), encoding)
            for j, encoding in self._claims.encodings.items()
            if reports[j] and reports[j].dimension % encoding.width == 0
        }
        self._encoded = observer.complete(tasks, "testing encodings")
        self._types = self._proved_types(whole)

    def _proved_types(self, whole: Decomposition | None) -> dict[int, str | None]:
        """Over ℂ a type is proved only where one is claimed, and once for equivalent blocks."""
        claimed = [j for j in self._claims.indicators if self._reports[j]]
        if self._observer.field == "R":
            return {j: self._reports[j].type for j in claimed}
        labels = whole.components if whole and whole.components else None
        model = {j: j if labels is None else labels.index(labels[j]) for j in claimed}
        types = self._observer.complete({j: complex_type(self._observer, j) for j in model.values()}, "proving types")
        return {j: types[model[j]] for j in claimed}

    def _advice(self, high: float, conjugate: bool = False) -> str:
        if self._observer.feed.remedy:
            return f"That takes fresh samples. {self._observer.feed.remedy}"
        if high < 0.3:
            return f"As it is, {within_reach(high * 1.5, self._observer.problem)}"
        blind = conjugate and self._observer.problem.source.with_phases(self._observer.sweep).factor == math.inf
        return _PHASES if blind else "Give more accurate data"

    def _judged(self, low: float, high: float, false: str, open_: str, conjugate: bool = False) -> Iterator[Objection]:
        """An objection, unless a quantity in [low, high] is within ε. Its sentence begins `false` or `open_`."""
        if low > self._epsilon:
            yield Verdict.REFUTED, f"{false} {lower_bound(low)}, more than epsilon = {exactly(self._epsilon)}"
        elif not high <= self._epsilon:
            text = f"{open_} to within epsilon. {self._advice(high, conjugate)}"
            self._needed[text] = high
            yield Verdict.INCONCLUSIVE, text

    def _uncertified(self, indices: Sequence[int]) -> list[Objection]:
        return [(Verdict.INCONCLUSIVE, f"block {j + 1} is not certified") for j in indices if not self._reports[j]]

    def _invert(self, name: str, inverse: Inverse) -> tuple[str, list[Objection], float, list[Kernel]]:
        """For one left inverse: its name, objections to PB = I, a bound on PB − I, and the kernels still to test."""
        indices = list(inverse)
        subject = _SUBJECTS[name].format(first=indices[0] + 1)
        lows, highs = inversion([self._given[j] for j in indices], list(inverse.values()), self._epsilon)
        lows = np.nan_to_num(lows, nan=0.0, posinf=0.0)
        j, k = (indices[i] + 1 for i in np.unravel_index(lows.argmax(), lows.shape))
        tile = f"its rows for block {j} times the basis of block {k} differ from {'I' if j == k else '0'}"
        texts = f"{subject} is false: {tile} by at least", f"{subject} could not be proved to invert the bases"
        objections = list(self._judged(float(lows.max()), float(highs.max()), *texts))
        wanted = {j: rows for j, rows in inverse.items() if self._reports[j] and not lows.max() > self._epsilon}
        return subject, objections + self._uncertified(indices), float(highs.max()), self.kernels.of(wanted)

    def _inverses(self, name: str) -> tuple[list[Objection], list[float]]:
        objections, highs = [], []
        for subject, found, high, kernels in self._inverted[name]:
            objections += found
            open_ = f"{subject} could not be proved equivariant"
            highs += [high, *(kernel.high for kernel in kernels)]
            for kernel in kernels:
                rows = f"the kernel of its rows for block {kernel.j + 1}"
                false = f"{subject} is not equivariant: the distance from {rows} to any invariant subspace is at least"
                objections += self._judged(kernel.low, kernel.high, false, open_)
                if kernel.high <= self._epsilon and not self.kernels.is_complement(kernel):
                    objections.append((Verdict.INCONCLUSIVE, f"{open_}: {rows} {_FLAT}"))
        return objections, highs

    def _encodings(self) -> tuple[list[Objection], list[float]]:
        objections: list[Objection] = []
        for j, encoding in self._claims.encodings.items():
            name, d = f"the encoding '{encoding.name}'", self._reports[j].dimension
            if d % encoding.width:
                objections.append((Verdict.REFUTED, f"block {j + 1} is not in {name}: it has dimension {d}"))
            elif (found := self._encoded.get(j)) is not None:
                false = f"block {j + 1} is not in {name}: its matrices miss it by at least"
                open_ = f"block {j + 1} could not be proved to be in {name}"
                objections += self._judged(found.low, found.high, false, open_, encoding.conjugate)
        highs = [found.high for found in self._encoded.values()]
        return objections + self._uncertified(list(self._claims.encodings)), highs

    def _indicators(self) -> list[Objection]:
        objections: list[Objection] = []
        field = self._observer.field
        for j, name in self._types.items():
            claimed = self._claims.indicators[j]
            if name is None:
                advice = self._advice(math.inf, field == "C")
                objections.append((Verdict.INCONCLUSIVE, f"the indicator of block {j + 1} is not proved. {advice}"))
            elif claimed not in (name, INDICATORS[field][name]):
                truth = f"block {j + 1} has {name} type, with the Frobenius-Schur indicator {INDICATORS[field][name]}"
                objections.append(
                    (Verdict.REFUTED, f"{truth}, not {claimed:{'' if isinstance(claimed, str) else 'g'}}")
                )
        return objections + self._uncertified(list(self._claims.indicators))

    def _harmonised(self, whole: Decomposition | None) -> list[Objection]:
        if not whole or whole.components is None:
            return [(Verdict.INCONCLUSIVE, "the decomposition is not certified")]
        if whole.harmonised:
            return []
        observer = self._observer
        objections: list[Objection] = []
        for group in by_label(whole.components).values():
            for j, (low, high) in mismatches(observer, group, self._given).items():
                # Rounded entries may stand for bases whose Q differs by this part of ‖Q‖₂.
                sizes = observer.placements[j].condition + observer.placements[group[0]].condition
                doubt = sum(self._shape(k).doubt for k in (j, group[0])) if low > 0 else 0.0
                part = up(2 * sizes * doubt)
                copies = f"blocks {group[0] + 1} and {j + 1}"
                objections += self._judged(
                    down((low - sizes * part) / (1 + part)) if part < 0.5 else 0.0,
                    high,
                    f"{copies} are not harmonised: their matrices differ by at least",
                    f"{copies} could not be proved harmonised",
                )
        return objections

    def _claim(self, name: str, whole: Decomposition | None) -> Claim:
        highs = [self._epsilon]
        if name == "indicators":
            objections = self._indicators()
        elif name == "harmonised":
            objections = self._harmonised(whole)
        else:
            objections, highs = self._encodings() if name == "encodings" else self._inverses(name)
        if objections:
            verdict, texts = strongest(objections)
            # The hardest one is shown, so that an ε which it offers settles the others too.
            hardest = max(texts, key=lambda text: self._needed.get(text, math.inf))
            return Claim(name, verdict, f"{hardest} (and {len(texts) - 1} more)" if texts[1:] else hardest)
        if name == "indicators":
            return Claim(name, Verdict.CERTIFIED, "the blocks have the Frobenius-Schur indicators claimed")
        error = max(highs)
        figure = exactly(error) if name == "harmonised" else bound(error)
        return Claim(name, Verdict.CERTIFIED, f"{_PROVED[name]}, to within {figure}", error)

    def _with_error(self, whole: Decomposition, claims: Sequence[Claim], size: float) -> Decomposition:
        """The block error for the widest left inverse, in place of that for B† or B⁻¹."""
        name = list(self._inverted)[-1]
        if whole.components is None or not next(claim for claim in claims if claim.name == name):
            return replace(whole, block_error=None, block_form=None)
        groups = list(by_label(whole.components).values())
        units, standard = {}, True
        for first, *_ in groups:
            if self._observer.field == "R" and (kind := self._reports[first].type) != "real":
                found = self._encoded.get(first, EncodingBounds(0.0))
                standard &= found.high <= self._epsilon and self._claims.encodings[first].type == kind
                standard = standard and not self._claims.encodings[first].conjugate
                units[first] = found.units
        kernels = [kernel for *_, placed in self._inverted[name] for kernel in placed]
        error = projected_error(
            self._observer, groups, self._given, self._shape, kernels, units if standard else {}, size
        )
        if error is None:
            return replace(whole, block_error=None, block_form=None)
        return replace(whole, block_error=error, block_form=PROJECTED, standard_form=standard)

    def verdicts(self, whole: Decomposition | None, size: float) -> tuple[list[Claim], Decomposition | None]:
        """The verdict on each claim, and the decomposition with the block error that they give."""
        claims = [self._claim(name, whole) for name in self._claims.names]
        return claims, self._with_error(whole, claims, size) if whole and self._inverted else whole
