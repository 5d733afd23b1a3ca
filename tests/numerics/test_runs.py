"""Runs of an array, against values worked out by construction."""

import numpy as np
import pytest

from irrepcert.numerics.runs import batches, clustered, cut, edges_of, positions_of, ranges, starts_of


@pytest.mark.parametrize("given", [list, iter, np.array])
def test_runs_may_be_empty(given):
    lengths = [2, 0, 3]
    assert edges_of(given(lengths)).tolist() == [0, 2, 2, 5]
    assert starts_of(given(lengths)).tolist() == [0, 2, 2]
    assert [part.tolist() for part in cut(np.arange(5)[None], given(lengths), axis=1)] == [[[0, 1]], [[]], [[2, 3, 4]]]


def test_narrow_lengths_do_not_overflow():
    assert edges_of(np.full(3, 2**30, np.int32)).tolist() == [0, 2**30, 2**31, 3 * 2**30]


def test_ranges_and_positions():
    assert ranges(np.array([7, 4, 1]), np.array([2, 0, 3])).tolist() == [7, 8, 1, 2, 3]
    assert [each.tolist() for each in positions_of(np.array([2, 0, 2]))] == [[1], [], [0, 2]]


def test_classes_are_cut_at_gaps_and_never_joined():
    classes, values = np.array([1, 0, 0, 0, 0, 0]), np.array([5.0, 5.0, 1.1, np.nan, 1.0, 1.2])
    assert clustered(classes, values, 0.15).tolist() == [3, 1, 0, 2, 0, 0]


@pytest.mark.parametrize(("size", "expected"), [(2, ["ab", "c"]), (0, ["a", "b", "c"]), (5, ["abc"])])
def test_batches(size, expected):
    assert list(batches("abc", size)) == expected
