"""The chain of trees, against orders known from construction and against a search of the whole group."""

import math

import numpy as np
import pytest

import permutation_groups
from irrepcert.groups.lines import LineAction, side_by_side
from irrepcert.groups.trees import Base, tree_bound


def every_line(action):
    return Base(np.arange(len(action.moduli)), math.inf)


def searched(rows):
    """The order and the diameter, by plain multiplication."""
    steps = [*rows, *np.argsort(rows, axis=1)]
    seen, front, depth = set(), {tuple(range(rows.shape[1]))}, -1
    while front:
        seen, depth = seen | front, depth + 1
        front = {tuple(step[list(element)].tolist()) for element in front for step in steps} - seen
    return len(seen), depth


def random_action(rng, k):
    size, modulus = rng.integers(1, 4), rng.choice([1, 2, 3, 4])
    targets = np.array([rng.permutation(size) for _ in range(k)])
    return LineAction(targets, rng.integers(modulus, size=(k, size)), np.full(size, modulus))


def test_random_actions_on_lines(rng):
    for _ in range(40):
        k = rng.integers(1, 3)
        action = side_by_side([random_action(rng, k) for _ in range(rng.integers(1, 3))])
        found, (order, diameter) = tree_bound(action, every_line(action)), searched(action.permutations())
        assert found.order == order
        assert found.diameter >= diameter


def test_a_sporadic_group():
    action = LineAction.of(np.asarray(permutation_groups.m24()))
    assert tree_bound(action, every_line(action)).order == 244823040


def test_adjacent_swaps_get_their_true_diameter():
    action = LineAction.of(np.asarray(permutation_groups.coxeter(20)))
    found = tree_bound(action, every_line(action))
    assert (found.order, found.diameter) == (math.factorial(20), 190)


def test_no_word_is_tested_that_is_too_long_for_the_base():
    action = LineAction.of(np.roll(np.arange(10), 1)[None])
    assert tree_bound(action, Base(np.array([0]), 10)).order == 10
    assert tree_bound(action, Base(np.array([0]), 9)) is None


@pytest.mark.parametrize(("turn", "longest"), [(0, 3), (1, 18), (4, 9)])
def test_the_longest_cycle_counts_the_phase_around_it(turn, longest):
    assert LineAction(np.array([[1, 2, 0]]), np.array([[0, turn, 0]]), np.full(3, 6)).longest_cycle() == longest
