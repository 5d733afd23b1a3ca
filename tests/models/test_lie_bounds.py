"""Each bound behind `LieAlgebra`, against the quantity that it bounds."""

import mpmath
import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import block_diag

import cases
from irrepcert.models.lie.element import Element
from irrepcert.models.lie.exact import exact_algebra
from irrepcert.models.lie.gap import casimir_gap
from irrepcert.models.lie.span import Inexact, Span
from soundness.lie import ladder, rotations, spin, unit


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_the_error_of_an_exponential(form):
    matrix = 1j * spin(3)[0] + rotations(7)[2]
    element = Element(form(matrix), 0.0)
    computed, error = element.exponential(49)
    with mpmath.workdps(40):
        exact = mpmath.expm(mpmath.matrix(matrix.tolist()) * element.step)
        assert mpmath.mnorm(exact - mpmath.matrix(computed.tolist()), "f") <= error < 1e-13
    assert element.step * np.ptp(np.linalg.eigvalsh(1j * matrix)) <= np.pi


@pytest.mark.parametrize(
    ("generators", "sharp"),
    [
        ([block_diag(1j * x, 1j * y) for x, y in zip(spin(1.5), spin(2), strict=True)], True),
        ([1j * np.diag([1, 1.25, 4, 4]), 1j * np.diag([0, 0, 1, 2])], True),
        ([1j * block_diag(x, 0, 0) for x in spin(0.5)] + [1j * np.diag([1, 1, 0.125, 0])], True),
        (rotations(4), False),
        (rotations(5), False),
    ],
)
def test_the_gap_against_the_casimir_operator(generators, sharp, rng):
    turn = cases.haar_unitary(rng, len(generators[0]), "C")
    span = Span([Inexact(turn @ x @ turn.conj().T, 1e-14) for x in generators])
    assert span.close()
    eye = np.eye(len(turn))
    actions = [np.kron(x.matrix, eye) - np.kron(eye, x.matrix.T) for x in span.elements]
    values = np.linalg.eigvalsh(sum(action.conj().T @ action for action in actions))
    least = values[values > 1e-9][0]
    assert least * (0.999 if sharp else 0.3) < casimir_gap(span).value <= least


def test_exact_closure():
    up, down, z = ladder(7.5)
    assert exact_algebra(3, [up, down, z], [], real=False)
    assert not exact_algebra(2, [up, down, z], [], real=False)
    assert not exact_algebra(3, [up, down, z], [], real=True)
    assert not exact_algebra(3, [up, z], [], real=False)
    assert not exact_algebra(3, [up, down, z + 2.0**-40 * unit(16, 0, 0)], [], real=False)
    shift = np.roll(np.eye(3), 1, axis=0)
    assert [bool(exact_algebra(d, rotations(3)[:1], [shift], real=True)) for d in (2, 3)] == [False, True]


@pytest.mark.parametrize(
    ("matrices", "dimension", "count"),
    [
        ([np.diag([1, 1, 2, 2]), np.diag([0, 1, 1, 1])], 2, 3),
        ([np.kron(np.eye(2), spin(1.5)[0])], 1, 4),
        ([block_diag(x, x, 0) for x in (unit(2, 0, 0), unit(2, 0, 1), unit(2, 1, 0))], 4, 2),
    ],
)
def test_exact_count_of_weights(matrices, dimension, count):
    algebra = exact_algebra(dimension, matrices, [], real=False)
    assert algebra.has_weights(count)
    assert not algebra.has_weights(count - 1)
