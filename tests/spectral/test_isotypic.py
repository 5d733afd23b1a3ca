"""Blocks that are multiples of one irreducible. The truth comes from characters, or from construction."""

import itertools
import json
from functools import reduce

import numpy as np
import pytest

import cases
import irrepcert
from irrepcert.cli import main
from irrepcert.spectral.irreducibility import isotypic

S4 = list(itertools.permutations(range(4)))


def regular(g):
    return np.eye(24)[:, [S4.index(tuple(g[i] for i in h)) for h in S4]]


def character_projectors():
    def characters(g):
        fixed, twice = sum(g[i] == i for i in range(4)), sum(g[g[i]] == i for i in range(4))
        sign = round(np.linalg.det(cases.permutation_matrix(list(g))))
        plane = 0 if sign < 0 else 2 if twice == 4 else -1
        return np.array([1, sign, 2 * plane, 3 * (fixed - 1), 3 * sign * (fixed - 1)])

    return list(sum(characters(g)[:, None, None] * regular(g) for g in S4) / 24)


GENERATORS = [regular((1, 0, 2, 3)), regular((1, 2, 3, 0))]


def merged(case):
    groups = {
        label: [b for b, own in zip(case.bases, case.labels, strict=True) if own == label] for label in case.labels
    }
    return [np.hstack(group) for group in groups.values()]


@pytest.mark.parametrize("field", "RC")
def test_the_character_projectors_of_the_regular_representation(field):
    source, projectors = irrepcert.Generators(GENERATORS), character_projectors()
    report = irrepcert.certify(source, projectors=projectors, field=field, complete=True, isotypic=True, rng=0)
    assert report
    assert [block.multiplicity for block in report.blocks] == [1, 1, 2, 3, 3]
    assert report.decomposition.components == [1, 2, 3, 4, 5]
    assert (report.p, report.assumptions.unproved) == (0, [])
    assert "multiplicity" in str(report)
    assert irrepcert.Report.from_json(report.to_json()) == report

    plain = irrepcert.certify(source, projectors=projectors, field=field, rng=0)
    assert [block.distance for block in plain.blocks] == [block.distance for block in report.blocks]
    assert ["option isotypic" in block.reason for block in plain.blocks] == [False, False, True, True, True]
    assert {block.multiplicity for block in plain.blocks} == {None}


def test_two_inequivalent_irreducibles_of_one_dimension_are_refuted():
    source, (*_, first, second) = irrepcert.Generators(GENERATORS), character_projectors()
    block = irrepcert.certify(source, projectors=[first + second], isotypic=True, rng=0).blocks[0]
    assert (block.verdict, block.multiplicity) == ("refuted", None)
    assert min(np.linalg.norm(first @ block.witness), np.linalg.norm(second @ block.witness)) < 1e-9
    assert "isotypic" not in irrepcert.certify(source, projectors=[first + second], rng=0).reason


def test_eight_spins_by_their_total_spin():
    def total(single):
        return sum(reduce(np.kron, [np.eye(2**k), single, np.eye(2 ** (7 - k))]) for k in range(8))

    spins = [total(np.array(m) / 2) for m in ([[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]])]
    values, vectors = np.linalg.eigh(sum(s @ s for s in spins).real)
    bases = [vectors[:, np.abs(values - j * (j + 1)) < 0.5] for j in range(5)]
    report = irrepcert.certify(irrepcert.LieAlgebra(spins), bases, complete=True, isotypic=True, rng=0)
    assert report
    assert [block.multiplicity for block in report.blocks] == [14, 28, 20, 7, 1]
    assert (report.decomposition.harmonised, report.decomposition.block_error) == (None, None)


@pytest.mark.parametrize(
    ("group", "names", "types"),
    [
        (cases.su2(), {"trivial": 42, "spin 3/2": 6, "spin 1": 5}, ["real", "quaternionic", "real"]),
        (cases.unitary(3), {"defining": 7, "determinant": 9}, ["complex", "complex"]),
    ],
)
@pytest.mark.parametrize("condition", [1, 10])
def test_types_and_high_multiplicities(group, names, types, condition):
    rng = np.random.default_rng(1)
    case = cases.direct_sum(group, [name for name, m in names.items() for _ in range(m)], "R", rng).skewed(
        rng, condition
    )
    report = irrepcert.certify(case.sampler(rng), merged(case), epsilon=1e-6, complete=True, isotypic=True, rng=rng)
    assert report
    assert report.p <= 1e-7
    assert [(block.multiplicity, block.type) for block in report.blocks] == list(
        zip(names.values(), types, strict=True)
    )


def test_the_exact_average_serves_where_words_are_too_long():
    n = 90
    shift, turn = np.kron(np.roll(np.eye(n), 1, axis=0), np.eye(3)), 2 * np.pi * np.arange(n) / n
    waves = [np.kron(np.c_[np.cos(k * turn), np.sin(k * turn)], np.eye(3)) for k in (1, 2)]
    bases = [waves[0][:, [0, 1, 3, 4]], waves[0][:, [2, 5]], waves[1]]
    report = irrepcert.certify(irrepcert.Generators([shift]), bases, components="auto", isotypic=True, rng=0)
    assert [(block.multiplicity, block.type) for block in report.blocks] == [(m, "complex") for m in (2, 1, 3)]
    assert report.decomposition.components == [1, 1, 2]
    wrong = irrepcert.certify(irrepcert.Generators([shift]), bases, components=[1, 2, 3], isotypic=True, rng=0)
    assert wrong.verdict == "refuted"
    assert "blocks 1 and 2 hold irreducibles that are equivalent" in wrong.reason


def test_wrong_copies_from_the_search_prove_nothing(monkeypatch):
    """Both slices are invariant and irreducible, so only the shift between them tells that they are no copies."""
    rng = np.random.default_rng(2)
    case = cases.direct_sum(cases.symmetric(4), ["standard", "signed standard"], "R", rng)

    def suggested(view, j, trial, kind):
        return isotypic._multiple(view, j, case.change, 3, kind), "a guess"

    monkeypatch.setattr(isotypic, "_suggested", suggested)
    assert irrepcert.certify(case.sampler(rng), [np.eye(6)], isotypic=True, rng=rng).verdict == "inconclusive"


def test_copies_are_tested_on_fresh_samples():
    rng = np.random.default_rng(3)
    case = cases.direct_sum(cases.unitary(2), ["defining"] * 3, "C", rng)
    report = irrepcert.certify(irrepcert.Samples(case.samples(rng, 30)), [np.eye(6)], isotypic=True, rng=rng)
    assert (report.verdict, report.blocks[0].multiplicity) == ("inconclusive", None)
    enough = irrepcert.Samples(case.samples(rng, report.samples_needed))
    assert irrepcert.certify(enough, [np.eye(6)], isotypic=True, rng=rng).blocks[0].multiplicity == 3


def test_bad_options():
    source = irrepcert.Generators(GENERATORS)
    with pytest.raises(irrepcert.InputError, match="isotypic needs method='spectral'"):
        irrepcert.certify(source, [np.eye(24)], isotypic=True, method="walk")
    with pytest.raises(irrepcert.InputError, match="isotypic"):
        irrepcert.certify(source, [np.eye(24)], isotypic="yes")


def test_the_flag_and_the_job_variable(tmp_path, capsys):
    data = {"generators": np.array(GENERATORS), "order": 24, "projectors": np.array(character_projectors())}
    np.savez(tmp_path / "plain.npz", **data)
    np.savez(tmp_path / "claimed.npz", **data, isotypic=True)
    assert main(["certify", str(tmp_path / "plain.npz"), "--quiet"]) == 1
    for arguments in ([str(tmp_path / "plain.npz"), "--isotypic"], [str(tmp_path / "claimed.npz")]):
        capsys.readouterr()
        assert main(["certify", *arguments, "--json", "--quiet"]) == 0
        assert [block["multiplicity"] for block in json.loads(capsys.readouterr().out)["blocks"]] == [1, 1, 2, 3, 3]
