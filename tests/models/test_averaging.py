"""Exact averaging against characters, brute force and high precision."""

import math

import mpmath
import numpy as np
import pytest
from monomial_cases import disguised, hypercube, matrix, model_of, plain, small_group, symmetric, weyl_heisenberg

from irrepcert.groups import orbitals
from irrepcert.models.monomial import averaging as module
from irrepcert.models.monomial.averaging import averaging
from irrepcert.numerics.images import Monomial
from reduction import gap_groups


def averaged(images):
    return averaging(model_of(images))


def gaussian(rng, shape, is_complex):
    return rng.standard_normal(shape) + (1j * rng.standard_normal(shape) if is_complex else 0)


def conjugates(group, y):
    return group @ y @ group.conj().swapaxes(1, 2)


@pytest.fixture(params=["whole", "in pieces"])
def pieces(request, monkeypatch):
    """Small cases take the paths of large ones too: several bands, chunks and tiles, and delayed relabelling."""
    if request.param == "in pieces":
        for name, value in {"MOST_LABELS": 24, "_CHUNK": 20, "_MERGE_COST": 1, "_MISMATCH_COST": 1}.items():
            monkeypatch.setattr(orbitals, name, value)
        monkeypatch.setattr(module, "_HEIGHT", 2)
        monkeypatch.setattr(module, "_TILE", 6)


@pytest.mark.parametrize("seed", range(36))
def test_against_the_whole_group(seed, pieces):
    rng = np.random.default_rng(seed)
    generators, group = small_group(seed)
    n = group.shape[1]
    if seed >= 24:
        gauge = np.exp(2j * np.pi * rng.random(n))
        group = gauge[:, None] * group * gauge.conj()
        generators = disguised([gauge[:, None] * m * gauge.conj() for m in generators], rng, False, seed >= 30)
    mean = averaged(generators)
    assert mean.dimension == round(np.mean(np.abs(np.trace(group, axis1=1, axis2=2)) ** 2))
    for is_complex in (False, True):
        left, other = gaussian(rng, (2, n, 3), is_complex)
        for right in (left, other):
            y = left @ right.conj().T
            truth = conjugates(group, y).mean(axis=0)
            low, high = mean.remainder(left, right)
            assert low - 1e-12 <= np.linalg.norm(y - truth) <= high + 1e-12
            assert high <= low * (1 + 1e-10) + 1e-12
        z = mean.random(rng, is_complex)
        assert np.abs(conjugates(group, z) - z).max() < 1e-12
    span = np.array([mean.random(rng, True).ravel() for _ in range(mean.dimension + 2)])
    assert np.linalg.matrix_rank(span, 1e-9) == mean.dimension

    # The matrices that the generators move least are the hardest for the factor.
    moves = [np.kron(m, m.conj()) - np.eye(n * n) for m in generators]
    for vector in np.linalg.eigh(sum(m.conj().T @ m for m in moves))[1].T[mean.dimension :][:4]:
        y = vector.reshape(n, n)
        supremum = np.linalg.norm(conjugates(group, y) - y, axis=(1, 2)).max()
        assert supremum <= mean.factor * max(np.linalg.norm(m @ vector) for m in moves)
    assert mean.factor < 100


def test_dimensions_from_characters():
    entries = gap_groups.entries("action")
    assert entries
    for entry in entries:
        assert averaged(plain(*entry["gens"])).dimension == sum(m * m for _, m, _ in entry["parts"]), entry["name"]


@pytest.mark.parametrize(
    ("images", "dimension"),
    [
        (symmetric(10, 3), 203),  # the partitions of six things
        (symmetric(200), 2),
        (hypercube(9), 10),
        (weyl_heisenberg(101), 1),
        (weyl_heisenberg(300)[1:], 300),
        (plain(range(256)), 256**2),
        (plain(range(300)), 300**2),
        (plain([0]), 1),
        ([*symmetric(300), Monomial(np.arange(300), np.r_[-1.0, np.ones(299)])], 1),
        ([Monomial(np.arange(256), np.r_[-np.ones(6), np.ones(250)])], 6**2 + 250**2),
    ],
)
def test_known_dimensions(images, dimension):
    assert averaged(images).dimension == dimension


def test_thousands_of_generators(rng):
    signs = rng.choice([-1.0, 1.0], (2000, 20))
    mean = averaged([matrix(rng.permutation(20), row) for row in signs])
    assert mean.dimension == 1
    assert 1 <= mean.factor < 20**2


@pytest.mark.parametrize("sign", [1, -1])
def test_the_factor_of_a_cycle_is_near_the_truth(sign):
    n = 300
    columns, signs = np.r_[np.roll(np.arange(n), 1), n], np.r_[sign, np.ones(n)]
    # A slow wave in the last column moves by its chord in one step, and by 2 in half a period.
    truth = 1 / math.sin(math.pi / (n if sign == 1 else 2 * n))
    assert truth <= averaged([Monomial(columns, signs)]).factor <= 5 * truth


@pytest.mark.parametrize("angle", [0, 1e-12, 2e-7, 0.3])
@pytest.mark.parametrize("copy", [False, True])
def test_a_tilted_line_in_a_large_orbital(angle, copy):
    n = 700
    tilt = np.r_[1, -1, np.zeros(n - 2)] / math.sqrt(2)
    line = (math.cos(angle) / math.sqrt(n) + math.sin(angle) * tilt)[:, None]
    low, high = averaged(symmetric(n)).remainder(line, line.copy() if copy else line)
    truth = math.sin(angle) * math.sqrt(2 * math.cos(angle) ** 2 + math.sin(angle) ** 2 * (1 - 1 / (n - 1)))
    assert low - 3e-16 <= truth <= high + 3e-16
    assert high - low <= 2e-15 + 1e-5 * truth


@pytest.mark.parametrize(("modulus", "gauge"), [(1, False), (2, False), (4, False), (7, False), (3, True)])
@pytest.mark.parametrize("copy", [False, True])
def test_rounding_against_high_precision(modulus, gauge, copy, rng, pieces):
    n = 6
    columns, exponents = np.roll(np.arange(n), 1), rng.integers(modulus, size=n)
    generator = matrix(columns, np.exp(2j * np.pi * exponents / modulus))
    model = model_of(disguised([generator], rng, gauge, False))
    assert (model.gauge is not None) == gauge
    mean = averaging(model)
    vectors = np.linalg.qr(np.linalg.eig(model.images[0].dense())[1][:, :2])[0]
    with mpmath.workdps(50):
        frame = [1] * n if model.gauge is None else [mpmath.sign(mpmath.mpc(g)) for g in model.gauge]
        rho = mpmath.zeros(n)
        for a, (b, e) in enumerate(zip(columns.tolist(), model.exponents[0].tolist(), strict=True)):
            rho[a, b] = frame[a] * mpmath.expjpi(mpmath.mpf(2 * e) / model.modulus) / frame[b]
        for noise in (0, 1e-15, 1e-13):
            left = vectors + noise * rng.standard_normal(vectors.shape)
            y = moved = mpmath.matrix(left.tolist()) * mpmath.matrix(left.tolist()).H
            total = mpmath.zeros(n)
            for _ in range(n):  # ρⁿ is a scalar
                moved = rho * moved * rho.H
                total += moved
            low, high = mean.remainder(left, left.copy() if copy else left)
            assert low <= mpmath.mnorm(y - total / n, "f") <= high <= low + 2e-14


@pytest.mark.parametrize("value", [math.nan, math.inf, 1e200])
def test_numbers_that_cannot_be_computed_with_prove_nothing(value):
    left = np.array([[1.0], [value], [0.0]])
    assert averaged(symmetric(3)).remainder(left, left) == (0.0, math.inf)


def test_limits():
    assert averaged(plain(np.arange(module.LARGEST + 1))) is None
    with pytest.raises(ValueError, match="must both be 3 x d"):
        averaged(symmetric(3)).remainder(np.ones((4, 1)), np.ones((4, 1)))
