"""Defining relations of a permutation group, for checking that matrices or other permutations represent it."""

from contextlib import suppress

import numpy as np

from ..errors import InputError
from ..numerics.rounding import Array
from .action import PermutationGroup
from .points import checked, inverses
from .program import Presentation, Program, power
from .short import Table
from .words import DEFAULT, group_order
from .work import OverLimit, Work

#: A product of a table's elements, by their numbers, from left to right.
Word = list[int]


def _inverse(word: Word) -> Word:
    return [letter ^ 1 for letter in reversed(word)]


class _StrongGenerators:
    """Picks generators for every level of a chain from a table of short words, and finds relations that define it.

    The levels are done from the last to the first.
    """

    def __init__(self, table: Table, work: Work) -> None:
        self._table, self._work = table, work
        self._base: list[int] = table.base.tolist()
        self._strong: list[int] = []
        #: For each level done, a word that takes its base point to each point of its orbit.
        self._trees: dict[int, dict[int, Word]] = {}
        self.equations: list[tuple[Word, Word]] = []
        for i in reversed(range(len(self._base))):
            old = len(self._strong)
            self._trees[i] = self._tree(i)
            for element in sorted(table.best[i][1:].tolist(), key=lambda element: table.lengths[element]):
                if int(table.elements[element, self._base[i]]) not in self._trees[i]:
                    self._strong.append(element)
                    self._trees[i] = self._tree(i)
            self._close(i, old)

    def _tree(self, i: int) -> dict[int, Word]:
        """For each point of level i's orbit, a shortest word in the strong generators that leads there."""
        steps = [(s, self._table.elements[s].data) for s in self._strong + [s ^ 1 for s in self._strong]]
        tree: dict[int, Word] = {self._base[i]: []}
        queue = [self._base[i]]
        for point in queue:
            self._work.spend(20 * len(steps) + 2 * len(tree[point]) + 50, held=8 * len(tree) * len(tree[point]))
            for letter, step in steps:
                if step[point] not in tree:
                    tree[step[point]] = [letter, *tree[point]]
                    queue.append(step[point])
        return tree

    def _moved(self, word: Word, points: Array) -> Array:
        self._work.spend(len(word) * (150 + len(points)))
        for letter in reversed(word):
            points = self._table.elements[letter].take(points)
        return points

    def factors(self, word: Word, first: int) -> Word:
        """The same element, which lies in level `first`, as a product of the trees' words."""
        images, result = self._moved(word, self._table.base), Word()
        for i in range(first, len(self._base)):
            factor = self._trees[i][int(images[i])]
            images, result = self._moved(_inverse(factor), images), result + factor
        return result

    def _edges(self, left: Word, right: Word, i: int, orbit: Array) -> Array:
        """Column p has the edges (generator, place) of the loop that the equation traces from the orbit's place p."""
        self._work.spend(4 * len(orbit) * (len(left) + len(right)), 3 * (len(left) + len(right)))
        points, edges = orbit, []
        for letter in reversed(_inverse(left) + right):
            images = self._table.elements[letter].take(points)
            strong, tails = (letter, points) if letter in self._strong else (letter ^ 1, images)
            edges.append(self._strong.index(strong) * len(orbit) + self._table.places[i].take(tails))
            points = images
        return np.array(edges)

    def _close(self, i: int, old: int) -> None:
        """Add equations until they imply how each strong generator permutes the cosets of the next level.

        This is Cannon's method. An edge is settled if it is in the tree, is an old generator's at the base point, has
        its own equation, or is the only unsettled one in some equation's loop.
        """
        tree, elements, place = self._trees[i], self._table.elements, self._table.places[i]
        orbit = np.array(sorted(tree, key=lambda point: place[point]))
        unsettled = np.ones((len(self._strong), len(orbit)), bool)
        unsettled[:old, 0] = False
        for point, word in list(tree.items())[1:]:
            strong, tail = (word[0], elements[word[0] ^ 1, point]) if word[0] in self._strong else (word[0] ^ 1, point)
            unsettled[self._strong.index(strong), place[tail]] = False
        depth = np.array([len(tree[point]) for point in orbit.tolist()])
        cost = depth + depth[place[elements[self._strong][:, orbit]]]
        loops, flat = [self._edges(*equation, i, orbit) for equation in self.equations], unsettled.reshape(-1)
        # The unsettled edges of all the loops, and for each the number of its loop.
        edges = owners = np.empty(0, np.intp)
        while flat.any():
            first = int(owners.max(initial=-1)) + 1
            edges = np.concatenate([edges, *(loop.ravel() for loop in loops)])
            labels = [np.tile(np.arange(len(orbit)) + j * len(orbit), len(loop)) for j, loop in enumerate(loops)]
            owners, loops = np.concatenate([owners, *(first + label for label in labels)]), []
            self._work.spend(4 * len(edges) + first + flat.size, 20 + 5 * len(labels), held=16 * len(edges))
            edges, owners = edges[flat[edges]], owners[flat[edges]]
            if (implied := edges[np.bincount(owners)[owners] == 1]).size:
                flat[implied] = False
            else:
                s, p = divmod(int(np.where(unsettled, cost, np.inf).argmin()), len(orbit))
                left = [self._strong[s], *tree[int(orbit[p])]]
                self.equations.append((left, self.factors(left, i)))
                loops.append(self._edges(*self.equations[-1], i, orbit))
                unsettled[s, p] = False


def _from_chain(action: PermutationGroup, program: Program, k: int, work: Work) -> tuple[int, list[tuple[int, int]]]:
    """The order, and defining equations between values of the program, whose generators are the k given rows."""
    action.arrange()
    giant = action.giant()
    if giant and action.giant_table_cost > work.left:
        raise OverLimit
    chain = action.chain(giant)
    table = Table(action.generators, chain, action.least, work)
    table.shorten(work.share(0.3, 2e8), patience=len(chain.levels) - 1)
    relations = _StrongGenerators(table, work)
    given = [([2 + 2 * i], relations.factors([2 + 2 * i], 0)) for i in range(len(action.rows))]
    sides = [side for left, right in relations.equations + given if left != right for side in (left, right)]
    letters = sorted({letter for side in sides for letter in side})
    spelt = [[1 + action.rows[s // 2 - 1] + k * (s % 2) for s in table.spell(letter, work)] for letter in letters]
    value = dict(zip(letters, program.words(spelt, work), strict=True))
    values = program.words([[value[letter] for letter in side] for side in sides], work)
    return chain.order, list(zip(values[::2], values[1::2], strict=True))


def presentation(permutations: Array, *, work: float = 2 * DEFAULT) -> Presentation | None:
    """Equations that define the group on these generators, or None if that takes more than `work` operations."""
    rows, limit = checked(permutations), Work(work)
    with suppress(OverLimit):
        action, program = PermutationGroup(rows, limit), Program(len(rows))
        first = {np.arange(rows.shape[1], dtype=rows.dtype).tobytes(): 0}
        repeats = [(i, first.setdefault(row.tobytes(), i)) for i, row in enumerate(rows, 1)]
        if not action.rows:
            order, equations = 1, list[tuple[int, int]]()
        elif cyclic := action.cyclic_order():
            one, *inverse = (1 + row for row in action.rows)
            order = cyclic
            equations = [(power(one, order, 0, program.product), 0), *((i, one + len(rows)) for i in inverse)]
        else:
            order, equations = _from_chain(action, program, len(rows), limit)
        return program.finish(order, equations + repeats)
    return None


def is_homomorphism(source: Array, target: Array, *, work: float = DEFAULT) -> bool | None:
    """Whether source[i] → target[i] extends to a homomorphism, or None if that takes more than `work` operations."""
    source, target = checked(source), checked(target)
    if len(source) != len(target):
        raise InputError(f"there are {len(source)} permutations, but {len(target)} images for them")
    if np.array_equal(source, target):
        return True

    def by_orders(limit: float) -> bool | None:
        """There is a homomorphism exactly if the pairs (source[i], target[i]) generate no more elements than source."""
        pairs = np.hstack([source, target.astype(np.int64) + source.shape[1]])
        order = group_order(source, work=limit / 2)
        both = order and group_order(pairs, work=limit / 2)
        return both == order if both else None

    if (answer := by_orders(work / 100)) is not None:
        return answer
    found = presentation(source, work=0.4 * work)
    if found is None or (len(found.steps) + len(found.equations)) * target.shape[1] > 0.1 * work:
        return by_orders(0.59 * work)
    start = [np.arange(target.shape[1], dtype=target.dtype), *target, *inverses(target)]
    return all(np.array_equal(*pair) for pair in found.sides(start.__getitem__, np.ndarray.take))
