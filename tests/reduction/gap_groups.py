"""The representations in fixtures/gap, with the dimensions, multiplicities and types that GAP's characters give."""

import json
from collections import Counter
from fractions import Fraction

import numpy as np

import irrepcert
from conftest import ROOT

FOLDER = ROOT / "fixtures" / "gap"


def entries(kind=None):
    """All entries, or those of the kind "action" or "irrep". make_groups.g describes their fields."""
    found = map(json.loads, (FOLDER / "groups.jsonl").read_text().splitlines())
    return [entry for entry in found if kind in (None, entry["kind"])]


def _number(coefficients):
    return sum(float(Fraction(c)) * np.exp(2j * np.pi * k / len(coefficients)) for k, c in enumerate(coefficients))


def _over_r(parts):
    """Conjugate irreps, which have equal multiplicities, pair up; so do the copies of a quaternionic one."""
    result = []
    for (d, m, indicator), count in Counter(map(tuple, parts)).items():
        if indicator == 1:
            result += [(d, m, "real")] * count
        else:
            result += [(2 * d, m // 2, "quaternionic")] * count if indicator else [(2 * d, m, "complex")] * (count // 2)
    return result


def problem(entry, field):
    """The source, and the sorted (dimension, multiplicity, type) of its components."""
    if entry["kind"] == "action":
        images, parts = [np.eye(len(g))[:, g] for g in entry["gens"]], entry["parts"]
    else:
        images = [np.array([[_number(c) for c in row] for row in g]) for g in entry["gens"]]
        d, indicator = len(images[0]), entry["indicator"]
        parts = [(d, 1, indicator)]
        if field == "R":
            images = [np.block([[g.real, -g.imag], [g.imag, g.real]]) for g in images]
            parts = [(d, 2, indicator)] if indicator else parts * 2
    source = irrepcert.Generators(images)
    return source, sorted(_over_r(parts) if field == "R" else [(d, m, None) for d, m, _ in parts])


def fault(entry, field, seed):
    """What is wrong with `decompose` on this entry, or None."""
    source, expected = problem(entry, field)
    found = irrepcert.decompose(source, field=field, rng=seed)
    if not (found and found.error < 1e-2):
        return f"{found.report.verdict}, error {found.error:.1e}: {found.report.reason}"
    if found.report.assumptions.unproved or found.report.p:
        return f"assumes {found.report.assumptions.unproved}, with p = {found.report.p}"
    parts = sorted(zip(found.dimensions, found.multiplicities, found.types, strict=True))
    return None if parts == expected else f"found {parts}, but GAP has {expected}"
