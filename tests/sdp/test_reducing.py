"""`reduce` keeps the optimum, finds symmetries, and refuses false ones."""

import itertools
import math

import numpy as np
import pytest
from scipy.linalg import block_diag, expm
from scipy.spatial.transform import Rotation
from symmetric_programs import (
    Q8,
    S3,
    act,
    chsh_in_probabilities,
    closure,
    copies,
    inside,
    invariant_program,
    margin,
    permutation,
    rotation,
    skewed,
)

import irrepcert
from irrepcert import InputError, sdp
from irrepcert.sdp import solvers
from irrepcert.sdp.group import automorphisms
from known_programs import i3322, theta

SWAP, FIFTH, MIRROR = permutation(1, 0), rotation(1 / 5), np.diag([1.0, -1.0])
FIXED = np.random.default_rng(1)
#: K, the generators, and the small cone (f, l, q, s) that the characters give.
CASES = {
    "real": ({"s": [9]}, copies(3, *S3), (0, 0, [], [3, 3])),
    "complex": ({"s": [6]}, copies(2, S3[1]), (0, 0, [], [2, 4])),
    "quaternionic": ({"s": [8]}, copies(2, *Q8), (0, 0, [], [8])),
    "one quaternionic copy": ({"s": [4]}, Q8, (0, 1, [], [])),
    "blocks permuted": ({"s": [4, 4, 4]}, [np.kron(g, np.eye(4)) for g in S3], (0, 0, [], [4])),
    "blocks swapped with a twist": (
        {"s": [4, 3, 4]},
        [np.eye(11)[[7, 8, 9, 10, 4, 5, 6, 1, 0, 3, 2]]],
        (0, 0, [], [2, 2, 3]),
    ),
    "every kind of part": (
        {"f": 3, "l": 3, "q": [3, 3, 2], "s": [4]},
        [block_diag(SWAP, -1, SWAP, 1, np.kron(SWAP, np.diag([1, 1, -1])), MIRROR, *copies(2, SWAP))],
        (1, 3, [3], [2, 2]),
    ),
    "rotations": ({"s": [7]}, [block_diag(1, *[FIFTH] * 3), block_diag(1, *[MIRROR] * 3)], (0, 1, [], [3])),
    "skewed, complex": ({"s": [6]}, skewed(copies(2, S3[1]), FIXED), (0, 0, [], [2, 4])),
    "skewed, quaternionic": ({"s": [8]}, skewed(copies(2, *Q8), FIXED), (0, 0, [], [8])),
    "skewed, with every kind of part": (
        {"f": 3, "l": 2, "q": [4], "s": [3, 3]},
        [
            block_diag(
                *skewed([S3[1]], FIXED),
                [[0, 2], [0.5, 0]],
                1,
                1,
                rotation(1 / 3),
                np.kron(SWAP, *skewed([S3[1]], FIXED)),
            )
        ],
        (1, 3, [2], []),
    ),
}


def small_cone(reduced):
    K = reduced.problem.K
    return K["f"], K["l"], sorted(K["q"]), sorted(K["s"])


def assert_lifts(reduced, rng):
    """Points of the small program lift to points with the same values and residuals, inside the cones."""
    small, large = reduced.problem, reduced.original
    A = small.A.toarray()
    assert np.linalg.matrix_rank(A) == len(A)
    assert margin(large.K, reduced.lift(inside(small.K, rng))[0]) > 0
    x, y = np.linalg.lstsq(A, small.b)[0], rng.standard_normal(len(A))
    X, Y = reduced.lift(x, y)
    assert pytest.approx(large.b, abs=1e-9) == large.A @ X
    assert (large.c @ X, large.b @ Y) == pytest.approx((small.c @ x, small.b @ y), abs=1e-9)


def assert_same_optimum(problem, symmetry, rng):
    """The lifted x and y are feasible for the whole program and have one value, so both are optimal."""
    reduced = sdp.reduce(problem, symmetry)
    assert_lifts(reduced, rng)
    x, y = reduced.lift(*solvers.run(reduced.problem)[:2])
    assert problem.A @ x == pytest.approx(problem.b, abs=1e-6)
    assert min(margin(problem.K, x), margin(problem.K, problem.c - problem.A.T @ y, dual=True)) > -1e-6
    assert problem.c @ x == pytest.approx(problem.b @ y, abs=1e-5)
    return reduced


@pytest.mark.parametrize("mixed", [False, True], ids=["orbits of rows", "mixed rows"])
@pytest.mark.parametrize("name", CASES)
def test_a_given_symmetry_keeps_the_optimum(name, mixed, rng):
    K, generators, cone = CASES[name]
    problem = invariant_program(K, generators, rng, orbits=1 if "one" in name else 2, mixed=mixed)
    reduced = assert_same_optimum(problem, irrepcert.Generators(generators), rng)
    assert small_cone(reduced) == cone
    assert len(reduced.problem.b) <= 2
    assert reduced.order == len(closure(generators))


@pytest.mark.parametrize(
    "name", ["real", "complex", "blocks permuted", "blocks swapped with a twist", "every kind of part"]
)
def test_signed_permutations_are_found(name, rng):
    K, generators, cone = CASES[name]
    signs = np.diag(np.r_[np.ones(len(generators[0]) - sum(K["s"])), rng.choice([-1, 1], sum(K["s"]))])
    generators = [signs @ g @ signs for g in generators]
    problem = invariant_program(K, generators, rng)
    # A row is the same constraint when it is scaled, or given twice.
    factors = rng.choice([-4, -1, 0.5, 3], 2 * len(problem.b))
    problem = sdp.Problem(
        factors[:, None] * np.tile(problem.A.toarray(), (2, 1)), factors * np.tile(problem.b, 2), problem.c, K
    )
    reduced = sdp.reduce(problem)
    assert (reduced.order, small_cone(reduced), len(reduced.problem.b)) == (len(closure(generators)), cone, 2)
    assert_lifts(reduced, rng)


def test_the_order_that_is_found_is_that_of_a_full_search(rng):
    K, signed = {"s": [4]}, itertools.product(itertools.permutations(range(4)), itertools.product([1, -1], repeat=3))
    group = [permutation(*order) * (1, *signs) for order, signs in signed]
    orders = set()
    for _ in range(12):
        planted, b = closure([group[rng.integers(len(group))]]), rng.integers(2)
        c, row = ((half + half.T).ravel() for half in rng.choice([-1.0, 0, 0, 0, 0, 1], (2, 4, 4)))
        c = sum(act(K, g, c) for g in planted)
        row = sum(act(K, g, row) * (2 * b - 1) ** k for k, g in enumerate(planted))
        keeps = [g for g in group if (act(K, g, c) == c).all()]
        order = sum((act(K, g, row) == row).all() or (b == 0 and (act(K, g, row) == -row).all()) for g in keeps)
        assert sdp.reduce(sdp.Problem([np.eye(4).ravel(), row], [1, b * row.any()], c, K)).order == order
        orders.add(order)
    assert len(orders) > 3


def test_no_symmetry_is_an_answer(rng):
    problem = invariant_program({"l": 2, "s": [4]}, [np.eye(6)], rng, orbits=3)
    rows = np.vstack([np.eye(3), [1, 1, 0], [0, 0, 0]])
    reduced = sdp.reduce(sdp.Problem(rows @ problem.A.toarray(), rows @ problem.b, problem.c, problem.K))
    assert (reduced.order, reduced.note, reduced.problem.K, len(reduced.problem.b)) == (1, "", problem.K, 3)
    assert_lifts(reduced, rng)


def test_a_nearly_dependent_row_is_kept():
    problem = sdp.Problem([[1, 1, 0], [0, 1, 1], [1, 2, 1 + 1e-7]], [1, 1, 2], [1, 2, 4], {"l": 3})
    assert len(sdp.reduce(problem).problem.b) == 3


def test_many_generators():
    reduced = sdp.reduce(theta(np.zeros((40, 40))))
    assert (reduced.order, small_cone(reduced)) == (math.factorial(40), (0, 2, [], []))


@pytest.mark.parametrize(("limit", "value"), [("MOST_ENTRIES", 100), ("MOST_EDGES", 100), ("MOST_SECONDS", 1e-3)])
def test_the_search_stops_at_its_limits(limit, value, monkeypatch):
    monkeypatch.setattr(automorphisms, limit, value)
    reduced = sdp.reduce(i3322(3))
    assert (reduced.order, reduced.problem.K["s"]) == (1, (88,))
    assert f"{value:g}" in reduced.note
    assert reduced.note in str(reduced)


def test_a_moment_matrix_of_projectors():
    problem, generators = chsh_in_probabilities()
    for images in (generators, [g.T for g in generators]):
        result = sdp.solve(problem, irrepcert.Generators(images))
        assert result.lower <= (math.sqrt(2) - 1) / 2 <= result.upper < result.lower + 1e-7
        assert (result.reduced.order, len(result.reduced.problem.b)) == (16, 1)


TURNS = [np.cross(np.eye(3), axis) for axis in np.eye(3)]


def random_rotation(rng):
    return Rotation.from_quat(rng.standard_normal(4)).as_matrix()


@pytest.mark.parametrize("blocks", [1, 2])
@pytest.mark.parametrize("kind", ["lie", "hermitian", "sampler", "samples"])
def test_continuous_groups(kind, blocks, rng):
    """The least eigenvalue of C ⊗ I on two vectors of SO(3), in one block or in two that are swapped."""
    C, swap = np.array([[2.0, 1], [1, -1]]), np.kron(SWAP, np.eye(6))
    K = {"s": [6] * blocks}
    problem = sdp.Problem([np.tile(np.eye(6).ravel(), blocks)], [1], np.tile(np.kron(C, np.eye(3)).ravel(), blocks), K)

    def draw():
        (image,) = copies(2 * blocks, random_rotation(rng))
        return swap @ image if blocks == 2 and rng.random() < 0.5 else image

    source = {
        "lie": lambda: irrepcert.LieAlgebra(copies(2 * blocks, *TURNS), [swap] if blocks == 2 else None),
        "hermitian": lambda: irrepcert.LieAlgebra(
            copies(2 * blocks, *(1j * np.array(TURNS))), [swap] if blocks == 2 else None
        ),
        "sampler": lambda: draw,
        "samples": lambda: irrepcert.Samples([draw() for _ in range(150)]),
    }[kind]()
    result = sdp.solve(problem, source)
    assert (small_cone(result.reduced), result.reduced.order) == ((0, 0, [], [2]), None)
    assert result.lower <= np.linalg.eigvalsh(C)[0] <= result.upper < result.lower + 1e-6


@pytest.mark.parametrize(
    ("images", "error", "size"),
    [([rotation(2**0.5)], None, 4), ([rotation(2**0.5), MIRROR], None, 2), ([FIFTH.round(6)], 1e-6, 4)],
    ids=["infinite", "infinite, of real type", "rounded"],
)
def test_a_decomposition_that_is_not_certified_serves(images, error, size):
    C = np.array([[2.0, 1], [1, -1]])
    problem = sdp.Problem([np.eye(4).ravel()], [1], np.kron(C, np.eye(2)).ravel(), {"s": [4]})
    result = sdp.solve(problem, irrepcert.Generators(copies(2, *images), image_error=error))
    assert small_cone(result.reduced) == (0, 0, [], [size])
    assert result.lower <= np.linalg.eigvalsh(C)[0] <= result.upper < result.lower + 1e-4


def test_an_action_on_the_matrices_is_extended_to_the_slack_variables():
    """Xᵢᵢ + sᵢ = 1, and the largest sum of entries is 9."""
    A = np.hstack([np.eye(3), np.eye(9)[[0, 4, 8]]])
    result = sdp.solve(sdp.Problem(A, np.ones(3), np.r_[0, 0, 0, -np.ones(9)], {"l": 3, "s": [3]}), S3)
    assert (small_cone(result.reduced), len(result.reduced.problem.b)) == ((0, 3, [], []), 1)
    assert result.lower <= -9 <= result.upper < result.lower + 1e-6


PENTAGON = np.roll(np.eye(5), 1, 0) + np.roll(np.eye(5), -1, 0)
TURN = permutation(1, 2, 3, 4, 0)


def with_cost(problem, place):
    problem.c[place] += 1e-6
    return problem


@pytest.mark.parametrize(
    ("problem", "symmetry", "message"),
    [
        (
            theta(PENTAGON),
            [TURN, permutation(1, 0, 2, 3, 4)],
            r"generator 2 breaks constraint 3 \(counted from 1\) and 1 more",
        ),
        (
            with_cost(theta(PENTAGON), 0),
            [TURN],
            "generator 1 keeps the constraints, but changes the objective.*image_error",
        ),
        (theta(PENTAGON), [expm(0.1 * (TURN - TURN.T))], "generator 1 breaks constraint 2"),
        (theta(PENTAGON), irrepcert.LieAlgebra([TURN - TURN.T]), "Lie matrix 1 breaks constraint 2"),
        (theta(PENTAGON), [np.eye(4)], "are 4x4, but for this program they must be 5x5"),
        (theta(PENTAGON), [1j * TURN], "generator 1 is complex"),
        (theta(PENTAGON), [[1, 2, 3, 4, 0]], r"Permutations\(lists\)"),
        (theta(PENTAGON), "auto", "source must be"),
        (theta(PENTAGON, True), [np.diag([1, 1, 1, 1, -1])], "generator 1 is not a permutation"),
        (sdp.Problem([[1, 1]], [1], [1, 1], {"l": 1, "s": [1]}), [SWAP], "each part of K"),
        (sdp.Problem([[1, 1]], [1], [1, 1], {"l": 2}), [MIRROR], "negates a variable"),
        (sdp.Problem([[1, 0]], [1], [1, 0], {"q": [2]}), [np.diag([1, 2])], "second-order cone"),
        (sdp.Problem([[1, 1, 1]], [1], [1, 1, 1], {"s": [1, 1, 1]}), [block_diag(1, FIFTH)], "each part of K"),
        (sdp.Problem(np.eye(2), [1, 2], [1, 1], {"l": 2}), [SWAP], "breaks constraint 1"),
    ],
)
def test_a_false_symmetry_is_refused(problem, symmetry, message):
    with pytest.raises(InputError, match=message):
        sdp.reduce(problem, symmetry)


def test_lift_names_a_wrong_length():
    with pytest.raises(InputError, match="x has 25 entries, but the reduced program's has 3"):
        sdp.reduce(theta(PENTAGON)).lift(np.zeros(25))
