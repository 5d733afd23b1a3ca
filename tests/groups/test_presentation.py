"""Presentations hold in their group, and define no larger one."""

import shutil
import subprocess
from math import factorial

import numpy as np
import pytest

import permutation_groups as known
from irrepcert.errors import InputError
from irrepcert.groups.relations import is_homomorphism, presentation

NAMED = [
    (known.symmetric(6), 720),
    (known.coxeter(6), 720),
    (known.alternating(7), 2520),
    (known.clifford(2), 11520),
    (known.heisenberg(5), 125),
    (known.dihedral(60), 120),
    (known.lattice(4, 6), 24),
    (np.concatenate([known.all_of(4), known.all_of(4)[:3]]), 24),
    (np.array([[1, 2, 0], [0, 1, 2], [2, 0, 1], [1, 2, 0]]), 3),
    (np.arange(3)[None], 1),
]


def holds(found, rows):
    start = [np.arange(rows.shape[1]), *rows, *np.argsort(rows)]
    return all((a == b).all() for a, b in found.sides(start.__getitem__, np.take))


def test_equations_hold_and_are_few():
    for rows, order in [*NAMED, (known.m24(), 244823040), (known.symmetric(12), factorial(12))]:
        found = presentation(rows, work=1e8)
        assert found.order == order
        assert holds(found, rows)
        assert len(found.steps) < 1000


def test_a_long_cycle_takes_few_products():
    found = presentation(known.dihedral(10**5)[:1])
    assert len(found.steps) < 34
    assert holds(found, known.dihedral(32)[:1])
    assert not holds(found, known.dihedral(64)[:1])
    assert presentation(known.symmetric(200)) is None


@pytest.mark.skipif(not shutil.which("gap"), reason="GAP is not installed")
def test_coset_enumeration_finds_no_larger_group(rng):
    groups, script = NAMED[:-1] + [(rows, known.brute(rows)[0]) for rows in known.random_groups(rng, 20)], ""
    for rows, _ in groups:
        found = presentation(rows)
        script += f"F := FreeGroup({len(rows)});; g := GeneratorsOfGroup(F);;\n"
        script += "v := Concatenation([One(F)], g, List(g, Inverse));;\n"
        script += "".join(f"Add(v, v[{a + 1}] * v[{b + 1}]);\n" for a, b in found.steps)
        relators = ",".join(f"v[{a + 1}] / v[{b + 1}]" for a, b in found.equations)
        script += f'Print(Length(CosetTableFromGensAndRels(g, [{relators}], [])[1]), "\\n");\n'
    output = subprocess.run(["gap", "-q", "-A"], input=script, capture_output=True, text=True, timeout=120, check=True)
    assert output.stdout.split() == [str(order) for _, order in groups]


def test_equations_hold_for_exactly_the_homomorphisms(rng):
    answers = []
    for rows in known.random_groups(rng, 20):
        found, order = presentation(rows), known.brute(rows)[0]
        for n in (2, 2, 3, 3):
            target = np.array([rng.permutation(n) for _ in rows])
            answers.append(known.brute(np.hstack([rows, target + rows.shape[1]]))[0] == order)
            assert holds(found, target) == is_homomorphism(rows, target) == answers[-1]
    assert 10 < sum(answers) < len(answers) - 10


def test_homomorphisms_of_large_groups(rng):
    source = known.symmetric(10)
    assert is_homomorphism(source, known.power(source, 5)) is True
    assert is_homomorphism(known.power(source, 3), source) is True
    assert is_homomorphism(source, np.array([rng.permutation(3000) for _ in source])) is False
    assert is_homomorphism(source, source[::-1]) is False
    assert is_homomorphism(source, known.power(source, 2), work=100) is None
    with pytest.raises(InputError, match="2 permutations, but 1 images"):
        is_homomorphism(source, source[:1])
