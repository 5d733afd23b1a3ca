"""Can each listed assumption be true? These tests look only at the caller's matrices, for a contradiction."""

import re

import numpy as np

from . import truth
from .truth import CONSTRUCTION

_NUMBER = r"(\d[\d.]*(?:e[-+]?\d+)?)"
# "Within rounding" may mean this much of a matrix's norm, in double and in single precision.
_ROUNDING = 1e-10, 1e-3


def _spread(values, count):
    """The distance from real numbers to the nearest list with only `count` different ones."""
    values = np.sort(values)
    best = [0.0] + [np.inf] * len(values)
    for _ in range(min(count, len(values))):
        best = [0.0] + [
            min(best[i] + np.var(values[i:j]) * (j - i) for i in range(j)) for j in range(1, len(values) + 1)
        ]
    return best[-1] ** 0.5


def _algebra_is_possible(source, listed):
    """Exact matrices and their adjoints span no more than the algebra's dimension. Real ones are antisymmetric. Up to
    dimension 2 a compact algebra is its own centre, so each matrix has no more eigenvalues than there are charges."""
    found = re.search(rf"within (?:rounding|{_NUMBER}) of exact .*?(real matrices, of )?dimension (\d+)", listed)
    if not found:
        return True
    charges, dimension = re.search(r"leaves (\d+) distinct", listed), int(found[3])
    if not source.unitary:
        # The sentence is about another basis. What no change of basis alters is how much the matrices span.
        rows = [image.dense().ravel() / image.norm for image in source.matrices]
        return np.linalg.matrix_rank(rows, 1e-6) <= dimension
    rows, errors = [], []
    for image in source.matrices:
        matrix = image.dense() + 0j
        size = np.linalg.norm(matrix)
        # The figure has two digits.
        error = 1.05 * float(found[1] or 0) + _ROUNDING[image.single] * size
        parts = (matrix + matrix.conj().T) / 2, (matrix - matrix.conj().T) / 2j
        if found[2] and np.linalg.norm(matrix + matrix.T) > 2 * error:
            return False
        if charges and dimension <= 2 and max(_spread(np.linalg.eigvalsh(x), int(charges[1])) for x in parts) > error:
            return False
        if size > error:
            rows += [matrix.ravel() / size, matrix.conj().T.ravel() / size]
            errors += [error / size] * 2
    return not rows or np.linalg.norm(np.linalg.svd(rows, compute_uv=False)[dimension:]) <= np.linalg.norm(errors)


def _images_are_possible(images, listed):
    """A unitary matrix has singular values 1, and any element of a compact group has |det| = 1."""
    found = re.search(rf"the images are (?:exactly|within {_NUMBER} of) those of a (unitary )?representation", listed)
    if not found:
        return True
    error = float(found[1] or 0) + CONSTRUCTION
    if found[2]:
        return truth.off_unitary(images) <= error
    values = np.linalg.svd(np.array(images), compute_uv=False)
    error += CONSTRUCTION * values.max()
    return (np.prod(values + error, axis=1) >= 1).all() and (np.prod((values - error).clip(0), axis=1) <= 1).all()


def _group_is_possible(images, assumptions, stated):
    """In a unitary group of order N, each eigenvalue is an N-th root of unity. An error moves it by no more than its
    norm. A stated error binds, whatever error the report gives."""
    order = assumptions.order
    if not (order and order < 1e9 and assumptions.unitary):
        return True
    turns = np.angle(np.linalg.eigvals(np.array(images))) * order / (2 * np.pi)
    off = 2 * np.sin(np.pi * np.abs(turns - np.round(turns)).max() / order)
    return off <= (assumptions.image_error if stated is None else stated) + CONSTRUCTION


def faults(experiment, report):
    """The assumptions that the caller's own data contradict."""
    source, listed = experiment.source, "; ".join(report.assumptions.unproved)
    if source.kind == "lie":
        return [] if _algebra_is_possible(source, listed) else [f"no matrices satisfy what is assumed: {listed}"]
    # Of Haar samples only some are read, and the assumption is about those.
    if source.kind == "haar":
        return []
    images, found = truth.given_images(experiment), []
    if not _images_are_possible(images, listed):
        found.append(f"no representation satisfies what is assumed: {listed}")
    if not _group_is_possible(images, report.assumptions, source.image_error):
        found.append(f"no group of order {report.assumptions.order} lies within the images' error")
    words = re.search(rf"words of length at most {_NUMBER} in the generators reach every group element(?! to)", listed)
    if words and float(words[1]) < (experiment.diameter or 0):
        found.append("the diameter that is assumed is below the true one")
    return found
