"""`decompose` and `repair` from generators with no promise, and from Lie algebras."""

import functools
import math

import numpy as np
import pytest
from scipy.sparse import csr_array, eye_array, kron

import cases
import irrepcert
from irrepcert.reduction import candidates
from irrepcert.reduction.finding import by_commutant
from irrepcert.sources.worked_out import GroupSearch
from soundness import lie

from .support import mixed, parts


def spins(k):
    """The total spin of k spins ½."""
    return [
        sum(kron(kron(eye_array(2**i), each), eye_array(2 ** (k - i - 1))) for i in range(k)) for each in lie.spin(0.5)
    ]


def power(k, exponent):
    generators = ([1, 0, *range(2, k)], [*range(1, k), 0])
    return [functools.reduce(kron, [csr_array(np.eye(k)[g])] * exponent) for g in generators]


def calls(monkeypatch, owner, name):
    """A list that grows by one with each call."""
    seen, original = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given, **named: seen.append(name) or original(*given, **named))
    return seen


@pytest.mark.parametrize("condition", [1, 10])
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("complex", [(1, 1, "real"), (6, 2, "complex")]),
        ("quaternionic", [(1, 1, "real"), (1, 1, "real"), (4, 2, "quaternionic")]),
    ],
)
def test_bare_generators_are_worked_out_once_and_need_no_gradients(name, expected, condition, rng, monkeypatch):
    searches, gradients = (
        calls(monkeypatch, GroupSearch, "__init__"),
        calls(monkeypatch, by_commutant, "commutant_elements"),
    )
    case = mixed(name, "R", rng).skewed(rng, condition)
    source = irrepcert.Generators([case.image(g) for g in case.group.generators])
    for found in (irrepcert.decompose(source, rng=1), irrepcert.repair(source, case.bases[1:], rng=2)):
        assert found.error < 1e-7
        assert sorted(parts(found)) == expected
        assert (found.report.p, found.report.assumptions.unproved) == (0, [])
    assert (len(searches), gradients) == (1, [])


def test_one_orbit_of_each_kind_is_decomposed():
    found = irrepcert.decompose(irrepcert.Generators(power(6, 3)), rng=3)
    assert found
    assert sum(m * m for m in found.multiplicities) == 203  # the partitions of six indices
    assert found._layout.bases.template.n == 6 + 6 * 5 + 6 * 5 * 4


def test_spins_couple_as_they_should(monkeypatch):
    gradients = calls(monkeypatch, by_commutant, "commutant_elements")
    found = irrepcert.decompose(irrepcert.LieAlgebra(spins(7)), rng=4)
    assert found.error < 1e-8
    assert parts(found) == [(8 - 2 * k, math.comb(8, k) * (8 - 2 * k) // 8, None) for k in (3, 2, 1, 0)]
    assert (found.report.p, found.report.assumptions.unproved, gradients) == (0, [], [])


def test_a_discrete_part_splits_the_copies():
    """Three spins with their permutations: Schur-Weyl duality."""
    swaps = [np.eye(8).reshape(2, 2, 2, 8).swapaxes(a, a + 1).reshape(8, 8) for a in (0, 1)]
    alone = irrepcert.decompose(irrepcert.LieAlgebra(spins(3)), rng=5)
    found = irrepcert.repair(irrepcert.LieAlgebra(spins(3), swaps), alone.bases, rng=6)
    assert alone
    assert found
    assert (parts(alone), parts(found)) == ([(2, 2, None), (4, 1, None)], [(4, 1, None)] * 2)


def test_gradients_take_over_where_the_algebra_is_not_generic(rng, monkeypatch):
    monkeypatch.setattr(candidates.Algebra, "random", lambda self: np.eye(self.words.n))
    found = irrepcert.decompose(mixed("real", "R", rng).sampler(rng), rng=7)
    assert found
    assert parts(found) == [(1, 1, "real"), (1, 2, "real"), (3, 3, "real")]


def test_without_a_group_the_first_candidate_is_returned(rng, monkeypatch):
    made = calls(monkeypatch, candidates, "_candidate")
    case = cases.direct_sum(cases.su2(), ["spin 1/2", "spin 1", "spin 1/2"], "C", rng)
    found = irrepcert.decompose(irrepcert.Generators(case.samples(rng, 2)), rng=8)
    assert (found.report.verdict, len(made)) == ("inconclusive", 1)
    assert "the group could not be worked out" in found.report.reason
    assert parts(found) == [(2, 2, None), (3, 1, None)]
    assert irrepcert.certify(case.sampler(rng), found.bases, complete=True, rng=9)


def test_generators_of_a_subgroup_beside_samples(rng):
    case = mixed("real", "R", rng)
    source = irrepcert.Combined(
        irrepcert.Samples(case.samples(rng, 150)), irrepcert.Generators([case.image(case.group.generators[0])])
    )
    found = irrepcert.decompose(source, rng=10)
    assert found
    assert parts(found) == [(1, 1, "real"), (1, 2, "real"), (3, 3, "real")]


def test_repair_takes_one_matrix_with_sizes(rng):
    case = mixed("real", "R", rng)
    found = irrepcert.repair(case.sampler(rng), np.hstack(case.bases), sizes=[4, 1, 3, 1, 3], rng=11)
    assert found
    assert found.changes[0].startswith("Given block 1 was split")
