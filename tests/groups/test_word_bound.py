"""Orders and word bounds against construction, GAP and a plain search."""

from functools import reduce
from math import factorial

import numpy as np
import pytest

import permutation_groups as known
from irrepcert.errors import InputError
from irrepcert.groups.action import PermutationGroup
from irrepcert.groups.giants import giant_order, swap_bound
from irrepcert.groups.points import component_numbers, orbit_numbers
from irrepcert.groups.search import whole_group
from irrepcert.groups.short import Table
from irrepcert.groups.words import WordBound, chain_bound, group_order, word_bound
from irrepcert.groups.work import Work
from reduction import gap_groups


def arranged(rows):
    action = PermutationGroup(np.asarray(rows, np.int16), Work(1e9))
    action.arrange()
    return action


def test_every_route_agrees_with_a_plain_search(rng):
    for rows in known.random_groups(rng, 40):
        order, diameter = known.brute(rows)
        assert word_bound(rows) == WordBound(order, diameter, True)
        assert group_order(rows) == order
        action = arranged(rows)
        assert whole_group(action.steps, action.least, Work(1e9)) == (order, diameter)
        chain = action.chain(ceiling=order + 1)
        assert chain.order == order
        for cosets in (0, 50):
            assert chain_bound(action, chain, Work(2e6), cosets) >= diameter


@pytest.mark.parametrize("rows", [known.m24(), known.symmetric(9), known.clifford(2), known.hypercube(5)])
def test_the_table_holds_transversals_with_words_as_short_as_it_says(rows):
    action = arranged(rows)
    table = Table(action.generators, action.chain(), action.least, Work(1e8))
    table.shorten(Work(5e6), patience=5)
    for i, (best, longest) in enumerate(zip(table.best, table.longest(), strict=True)):
        words = [table.spell(element, Work(1e9)) for element in best.tolist()]
        assert max(map(len, words)) <= longest
        assert max(map(max, words[1:])) < 2 + 2 * len(rows)
        images = np.array([reduce(np.take, table.elements[[0, *word]])[table.base] for word in words])
        assert (images[:, :i] == table.base[:i]).all()
        assert len(set(images[:, i])) == len(best)


@pytest.mark.parametrize(
    ("rows", "order", "least", "most"),
    [
        # A swap and a cycle need n(n − 1)/2 letters for some element; a Coxeter group, its number of positive roots.
        (known.symmetric(10), factorial(10), 45, 80),
        (known.power(known.symmetric(10), 3), factorial(10), 45, 80),
        (known.symmetric(20), factorial(20), 100, 1000),
        (known.symmetric(200), factorial(200), 10**4, 10**5),
        (known.coxeter(16), factorial(16), 120, 200),
        (known.e8(), 696729600, 120, 200),
        (known.m24(), 244823040, 12, 150),
        (known.clifford(3), 92897280, 8, 60),
        (known.hypercube(9), 2**9 * factorial(9), 17, 300),
    ],
)
def test_large_groups_get_short_words(rows, order, least, most):
    bound = word_bound(rows, work=8e7)
    assert bound.order == order
    assert least <= bound.diameter <= most


@pytest.mark.parametrize(
    ("rows", "order", "diameter"),
    [
        (known.dihedral(2000)[:1], 2000, 1000),
        (known.dihedral(10**5)[:1], 10**5, 50000),
        (known.dihedral(5000), 10**4, 2501),
        (known.lattice(200, 301), 60200, 250),
        (np.array([known.cycles(20003, range(3)), known.cycles(20003, range(3, 20003))]), 60000, 10001),
        (known.coxeter(8), factorial(8), 28),
        (np.concatenate([known.all_of(7), known.all_of(7)[:9]]), 5040, 1),
        (known.all_of(6)[:500], 720, 2),
        (
            np.array([known.cycles(600, range(i, i + 2), range(40 + 20 * i, 42 + 20 * i)) for i in range(0, 24, 2)]),
            4096,
            12,
        ),
        (np.arange(5)[None], 1, 1),
        (np.empty((0, 3), int), 1, 1),
        (np.empty((2, 0), int), 1, 1),
    ],
)
def test_true_diameters(rows, order, diameter):
    assert word_bound(rows) == WordBound(order, diameter, True)


def test_a_search_finds_a_base_when_one_point_is_not_enough():
    rows = known.heisenberg(23)
    assert word_bound(rows).order == 23**3
    assert word_bound(known.heisenberg(7)) == WordBound(*known.brute(known.heisenberg(7)), True)
    action = arranged(rows)
    assert whole_group(action.steps, action.least, Work(1e9))[0] == 23**3


def test_jordan_s_theorem_takes_only_giants():
    for n in (13, 14, 31, 200, 1000):
        assert group_order(known.symmetric(n)) == factorial(n)
        assert group_order(known.alternating(n)) == factorial(n) // 2
    # M24 has cycles of length 23 = n − 1, and the wreath product of length 7 = n/2.
    wreath = np.array([known.cycles(14, (0, 1)), known.cycles(14, range(7)), np.roll(np.arange(14), 7)])
    for rows, order in [(known.m24(), 244823040), (wreath, 2 * factorial(7) ** 2), (known.dihedral(17), 34)]:
        assert giant_order(rows, Work(1e9)) is None
        assert group_order(rows) == order
    assert group_order(np.hstack([known.symmetric(13), known.symmetric(13) + 13])) == factorial(13)


def test_the_bound_from_swaps_is_no_less_than_the_diameter():
    for rows in (known.symmetric(3), known.symmetric(6), known.coxeter(6)):
        assert swap_bound(arranged(rows).steps, Work(1e9)) >= known.brute(rows)[1]


def test_any_limit_gives_the_truth_or_nothing():
    bounds = [word_bound(known.coxeter(8), work=work) for work in np.geomspace(1, 3e7, 40)]
    assert bounds[0] is None
    assert {bound.exact for bound in bounds if bound} == {False, True}
    for bound in filter(None, bounds):
        assert bound.order == factorial(8)
        assert bound.diameter == 28 if bound.exact else bound.diameter >= 28
    assert word_bound(known.alternating(500)) is None
    assert group_order(known.hypercube(12), work=1e6) is None


@pytest.mark.parametrize(
    "rows", [[[1, 2, 3]], [[0, 0, 1]], [0, 1], [[0.5, 1]], [[np.nan, 0]], [["0", "1"]], [[0], [0, 1]]]
)
def test_what_is_no_permutation_is_refused(rows):
    for function in (word_bound, group_order):
        with pytest.raises(InputError, match="one permutation"):
            function(rows)


def test_orders_agree_with_gap():
    actions = gap_groups.entries("action")
    assert actions
    for group in actions:
        rows = np.array(group["gens"])
        assert group_order(rows, work=1e8) == word_bound(rows, work=3e7).order == group["order"], group["name"]


def test_orbits_are_numbered_by_their_least_points():
    """The generators are (0 3)(2 4) and (3 5)."""
    assert orbit_numbers(np.array([[3, 1, 4, 0, 2, 5], [0, 1, 2, 5, 4, 3]])).tolist() == [0, 1, 2, 0, 2, 0]


def test_connected_components_are_numbered_by_their_least_points():
    """The edges are 5–3, 4–2, 3–0, and a loop at 1."""
    assert component_numbers(7, np.array([5, 4, 3, 1]), np.array([3, 2, 0, 1])).tolist() == [0, 1, 2, 0, 2, 0, 3]
