"""`restrict`, and the numbers that name the components."""

import json
from functools import reduce

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import block_diag

import irrepcert
from conftest import DATA

from . import gap_groups
from .support import MIXED, invariant, mixed

UP, Z = np.array([[0, 1], [0, 0]]), np.diag([0.5, -0.5])


def total(matrices, count):
    """Each matrix summed over so many factors."""
    one = np.eye(len(matrices[0]))
    return [sum(reduce(np.kron, [m if i == j else one for i in range(count)]) for j in range(count)) for m in matrices]


def ring(sites):
    """The translation and the reflection of a ring of spins, as lists of indices."""
    states = np.arange(2**sites).reshape([2] * sites)
    return np.moveaxis(states, 0, -1).ravel(), states.T.ravel()


def matrix(indices):
    return sparse.csr_array((np.ones(len(indices)), (indices, np.arange(len(indices)))))


@pytest.mark.parametrize("field", "RC")
@pytest.mark.parametrize("name", MIXED)
def test_restrict_gives_the_matrix_on_every_copy(name, field):
    rng = np.random.default_rng(3)
    case = mixed(name, field, rng)
    found = irrepcert.decompose(irrepcert.Samples(case.samples(rng, 300)), field=field, rng=1)
    g, h = case.samples(rng, 2)
    M = 2 * g @ h - 1j * h
    smalls = found.restrict(M)
    whole = block_diag(*(small for small, m in zip(smalls, found.multiplicities, strict=True) for _ in range(m)))
    assert np.allclose(found.basis @ whole @ found.projection, M, atol=1e-11)
    assert np.allclose(found.restrict([g, M], component=1)[1], smalls[1])
    assert found.characters is None
    with pytest.raises(irrepcert.InputError, match=r"no combination.*use reduce"):
        found.restrict(invariant(case, rng))


def test_momentum_and_parity_on_a_ring():
    found = irrepcert.decompose(irrepcert.Permutations(ring(6)), rng=0)
    # The dihedral group's characters, and Burnside's count of the bracelets.
    expected = [(1, 1), (1, -1), (-1, 1), (-1, -1), (1, 0), (-1, 0)]
    assert sorted(map(tuple, found.characters.tolist())) == sorted(expected)
    assert found.multiplicities[found.index([1, 1])] == 13
    assert found.dimensions[found.index([2 * np.cos(2 * np.pi / 6), 0])] == 2
    assert "characters" in repr(found)
    assert "-1  -1" in repr(found)
    for wanted, message in [
        ([1, None], "3 components have"),
        ([5, 0], "no component"),
        ([1], "has 1 entries"),
        (["a", 1], "must be numbers"),
        (None, "give characters"),
    ]:
        with pytest.raises(irrepcert.InputError, match=message):
            found.index(wanted)
    with pytest.raises(irrepcert.InputError, match="no Lie algebra"):
        found.index(highest_weight=2)


def test_a_large_sparse_reduction_is_named_and_restricts():
    shift, mirror = map(matrix, ring(15))
    found = irrepcert.decompose(irrepcert.Generators([shift]), field="C", rng=0)
    k = found.index(np.exp(2j * np.pi * 2 / 15))
    assert found.sparse
    assert np.allclose(found.restrict(shift @ shift, component=k), np.exp(2j * np.pi * 4 / 15))
    wrong = shift.copy()
    wrong.data[-77] = 1.01
    for other in (mirror, wrong):
        with pytest.raises(irrepcert.InputError, match="no combination"):
            found.restrict(other)


def test_the_json_and_the_picture_have_the_names():
    found = irrepcert.decompose(irrepcert.Permutations([1, 2, 3, 0]), field="C", rng=0)
    entries = json.loads(found.report.to_json())["irreps"]
    assert entries[found.index(1j)]["characters"] == {"real": [0], "imag": [1]}
    again = irrepcert.Report.from_json(found.report.to_json())
    assert again == found.report
    texts = [label.get_text() for label in again.plot().axes[0].child_axes[0].get_xticklabels()]
    assert sorted(text.split(": ")[1] for text in texts) == ["-1", "-i", "1", "i"]


def test_highest_weights_and_charges():
    spins = irrepcert.decompose(irrepcert.LieAlgebra(total([UP, UP.T, Z], 4)), rng=0)
    assert spins.highest_weights.tolist() == [[0], [2], [4]]
    assert spins.charges is None
    assert spins.index(highest_weight=2) == 1
    assert "highest weight" in repr(spins)

    units = [np.outer(np.eye(3)[i], np.eye(3)[j]) for i, j in [(0, 1), (1, 0), (1, 2), (2, 1), (0, 0)]]
    quarks = [block_diag(cube, one, -one.T) for cube, one in zip(total(units, 3), units, strict=True)]
    found = irrepcert.decompose(irrepcert.LieAlgebra(quarks), rng=0)
    rows = zip(found.highest_weights.tolist(), found.charges[:, 4] * 3, found.dimensions, strict=True)
    expected = [([0, 0], 3, 1), ([0, 1], -1, 3), ([1, 0], 1, 3), ([1, 1], 3, 8), ([3, 0], 3, 10)]
    assert sorted((weight, round(charge), d) for weight, charge, d in rows) == expected


def test_the_factors_of_a_product_keep_their_order():
    given = [np.kron(j, np.eye(4)) for j in (UP, UP.T)] + [np.kron(np.eye(2), j) for j in total([UP, UP.T], 2)]
    assert irrepcert.decompose(irrepcert.LieAlgebra(given), rng=0).highest_weights.tolist() == [[1, 0], [1, 2]]


def test_weights_of_real_algebras():
    turns = [np.eye(5)[:, [i]] * np.eye(5)[i + 1] for i in range(4)]
    found = irrepcert.decompose(irrepcert.LieAlgebra(total([t - t.T for t in turns], 2)), rng=0)
    assert found.dimensions == [1, 10, 14]
    assert found.highest_weights.tolist() in ([[0, 0], [0, 2], [2, 0]], [[0, 0], [2, 0], [0, 2]])
    plane = irrepcert.decompose(irrepcert.LieAlgebra(total([UP - UP.T], 3)), rng=0)
    assert sorted(plane.charges.imag.ravel()) == [1, 3]


def test_commuting_operators_are_diagonalised_together():
    found = irrepcert.decompose(irrepcert.LieAlgebra([np.kron(UP + UP.T, UP + UP.T), np.diag([1, -1, -1, 1])]), rng=0)
    assert sorted(found.charges.tolist()) == [[-1, -1], [-1, 1], [1, -1], [1, 1]]
    assert found.highest_weights is None
    bell = found.sector(found.index(charges=[-1, -1])).ravel()
    assert np.allclose(abs(bell @ [0, 1, -1, 0]), np.sqrt(2))


def test_spin_and_momentum():
    source = irrepcert.LieAlgebra(total([UP, UP.T, Z], 3), discrete=[matrix(ring(3)[0])])
    found = irrepcert.decompose(source, rng=0)
    assert found.dimensions[found.index(2 * np.exp(2j * np.pi / 3), highest_weight=1)] == 2


def check_characters(entries):
    """Two copies of an irreducible, and a trivial one, mixed: the characters are the traces of GAP's matrices."""
    for entry in entries:
        own = [image.dense() for image in gap_groups.problem(entry, "C")[0].images]
        d = len(own[0])
        mix = np.linalg.qr(np.random.default_rng(d).standard_normal((2 * d + 1,) * 2))[0]
        source = irrepcert.Generators([mix @ block_diag(g, g, 1) @ mix.T for g in own])
        found = irrepcert.decompose(source, field="C", epsilon=1e-6, rng=0)
        traces = [np.trace(g) for g in own]
        assert np.allclose(found.characters[found.index(traces) if d == 1 else 1], traces), entry["name"]


def test_the_characters_of_gaps_irreps():
    check_characters(gap_groups.entries("irrep")[::3])


@pytest.mark.shared_data
def test_the_characters_of_the_shared_irreps():
    entries = map(json.loads, (DATA / "groups.jsonl").read_text().splitlines())
    check_characters(entry for entry in entries if entry["kind"] == "irrep")
