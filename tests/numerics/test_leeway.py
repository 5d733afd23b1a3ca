"""What counts as rounding in the caller's numbers."""

import numpy as np
import pytest

from irrepcert import Generators, ImageError, LieAlgebra, Sampler, Samples, certify
from irrepcert.numerics.leeway import chance_of_fit, rounding_of
from soundness import assumptions
from soundness.lie import spin
from soundness.scenarios import Experiment


@pytest.mark.parametrize("factor", [1, 3, 255])
def test_a_small_whole_number_times_a_power_of_two_is_exact(factor):
    for power in range(60):
        assert rounding_of([np.array([[0, factor], [1, 0]]) * 2.0**-power]) == (None, [0])


def test_a_tiny_generator_counts_in_full():
    x, _, z = spin(0.5)
    assert len(LieAlgebra([z, 2**-23 * x]).basis) == 3


def test_half_precision_is_still_seen_in_doubles():
    exact = np.array([[1 / 3, 1 / 7]])
    digits, (hidden,) = rounding_of([exact.astype("f2").astype(float)])
    assert digits == 3
    assert hidden >= np.linalg.norm(exact.astype("f2") - exact)


def test_the_chance_of_a_fit_counts_the_roots_of_unity():
    roots = {j / order for order in range(1, 301) for j in range(order)}
    assert chance_of_fit(300, 1e-9) == pytest.approx(len(roots) * 2e-9 / (2 * np.pi), rel=0.01)


@pytest.mark.parametrize("offset", [1e-4, 1e-4j, 0.1j])
@pytest.mark.parametrize("kind", ["samples", "sampler"])
def test_a_false_image_error_is_not_blamed_on_the_sampler(kind, offset, rng):
    def draw():
        a, b = rng.standard_normal(4).view(complex)
        return np.array([[a, b], [-b.conjugate(), a.conjugate()]]) / np.hypot(abs(a), abs(b)) + offset

    source = Sampler(draw, 1e-9) if kind == "sampler" else Samples([draw() for _ in range(1000)], 1e-9)
    with pytest.raises(ImageError, match="contradict image_error"):
        certify(source, [np.eye(2)])


ALGEBRA = "the matrices lie within {} of exact ones that generate a compact Lie algebra of dimension 1"
CHARGES = LieAlgebra([np.diag([1.01, 1.02, 1.03]), np.eye(3)])


@pytest.mark.parametrize(
    ("source", "clause", "too_small", "enough"),
    [
        (CHARGES, ALGEBRA + "; the charges are equal, which leaves 1 distinct", 0.0087, 0.015),
        (LieAlgebra(spin(0.5)), ALGEBRA, 0.1, 0.71),
        (
            Generators([np.diag([1, 1.01])]),
            "the images are within {} of those of a unitary representation",
            0.009,
            0.011,
        ),
        (Generators([np.diag([1, 1.01])]), "the images are within {} of those of a representation", 0.004, 0.011),
    ],
)
def test_the_judge_sees_an_assumption_that_cannot_be_true(source, clause, too_small, enough):
    report = certify(Generators([np.eye(1)]), [[1]])
    for error in (too_small, enough):
        report.assumptions.unproved[:] = [clause.format(error)]
        assert bool(assumptions.faults(Experiment(None, source, [], []), report)) == (error == too_small)
