"""Finds the signed permutations that preserve a program, as the automorphisms of a coloured graph.

The graph has a vertex for each index, and a second for its negative where the sign may change. An entry of a matrix is
a vertex joined to its two indices, once for each choice of their signs, and coloured by its cost. An equation is two
vertices, for itself and its negative, each joined to the entries on which it is positive. To keep the graph small, the
entries of the commonest colour are left out, and those of the next are plain edges, where that loses nothing.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy import sparse

from ...errors import InputError, LimitError
from ...groups.points import component_numbers
from ...numerics.images import Monomial
from ...numerics.rounding import Array
from .equations import distinct_rows, scaled_rows
from .indices import FREE, LINEAR, MATRIX, TAIL, Indices

#: The limits of work: on the nonzero entries of A and c, on the edges of the graph, and on each search's CPU time.
MOST_ENTRIES, MOST_EDGES, MOST_SECONDS = 10_000_000, 5_000_000, 30.0


@contextmanager
def _time_limit() -> Iterator[None]:
    """Raise a LimitError when the time is up. Only the main thread on Unix can be interrupted in this way."""
    if not hasattr(signal, "setitimer") or threading.current_thread() is not threading.main_thread():
        yield
        return

    limit = LimitError(f"the search was stopped after {MOST_SECONDS:g} s")

    def stop(*_: object) -> None:
        raise limit

    before = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, MOST_SECONDS)
    try:
        yield
    except SystemError as error:
        # An interrupted search of igraph's returns what it has so far, and Python complains of that.
        raise (limit if error.__cause__ is limit else error) from None
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, signal.SIG_DFL if before is None else before)


def _colours(*columns: Array) -> Array:
    """Whole numbers from 0 that are equal where all columns agree to about 13 digits."""
    result = np.zeros(len(columns[0]), np.intp)
    for column in columns:
        values = np.unique(column)
        starts = values[1:][np.diff(values) > 1e-13 * np.abs(values[1:]) + 1e-15 * np.abs(values).max(initial=0)]
        if len(starts):
            result = result * (len(starts) + 1) + np.searchsorted(starts, column, side="right")
            result = np.searchsorted(np.unique(result), result)
    return result


def _commonest(colours: Array, among: Array) -> Array:
    """The mask of those of `among` that have its commonest colour."""
    return np.asarray(among & (colours == np.bincount(colours[among], minlength=1).argmax()))


def _signs_are_forced(c: Array, indices: Indices) -> bool:
    """Whether the costs off the diagonals have one sign and link all indices of each matrix.

    A symmetry must then give all indices of a matrix the same sign, which changes no entry. So signs can be ignored.
    """
    rows, columns = indices.pair(places := np.flatnonzero(c))
    above = rows < columns
    if len(np.unique(np.sign(c[places[above]]))) > 1:
        return False
    linked = component_numbers(indices.n, rows[above], columns[above])
    return bool(linked.max() + 1 == indices.numbers + len(indices.matrices))


class ProgramGraph:
    """The graph of a program whose A and c have symmetric matrices.

    signs: let the indices of the matrices change sign even if the costs seem to rule that out.

    Raises:
        LimitError: the program is too large to search.
    """

    def __init__(self, indices: Indices, A: Any, c: Array, signs: bool) -> None:
        try:
            import igraph
        except ImportError:
            raise InputError("finding a symmetry needs igraph: pip install igraph (the extra 'sdp')") from None
        if (entries := A.nnz + np.count_nonzero(c)) > MOST_ENTRIES:
            raise LimitError(f"A and c have {entries} entries, and the search stops at {MOST_ENTRIES}")
        self._indices, self._edges, self._colours = indices, list[Array](), list[Array]()
        self._signed = signs or not (indices.problem.nonnegative or _signs_are_forced(c, indices))
        doubled = np.isin(indices.kind, [FREE, TAIL, MATRIX] if self._signed else [FREE, TAIL])
        # The index and the sign of each of the first vertices, and the vertex of each index's negative.
        self._index = np.concatenate([np.arange(indices.n), np.flatnonzero(doubled)])
        self._sign = np.where(np.arange(len(self._index)) < indices.n, 1.0, -1.0)
        self._negative = np.where(doubled, indices.n + np.cumsum(doubled) - 1, np.arange(indices.n))
        self._draw(A, indices.problem.b, c)
        self._colour = np.concatenate(self._colours)
        self._graph = igraph.Graph(len(self._colour), np.concatenate(self._edges))
        self._edges.clear()

    def _vertices(self, colours: Array) -> Array:
        """Add vertices, with colours that no earlier ones have."""
        count, used = sum(map(len, self._colours)), max((each.max(initial=0) for each in self._colours), default=0)
        self._colours.append(colours + used + 1)
        return np.arange(count, count + len(colours))

    def _join(self, these: Array, those: Array) -> None:
        self._edges.append(np.column_stack([these, those]))
        if sum(map(len, self._edges)) > MOST_EDGES:
            raise LimitError(f"the program's graph has more than {MOST_EDGES} edges, which is too many to search")

    def _link(self, these: Array, those: Array, colours: Array, plain: Array) -> Array:
        """Join pairs of vertices through a new one of the given colour, or directly where `plain`."""
        self._join(these[plain], those[plain])
        middle = np.full(len(colours), -1)
        middle[~plain] = self._vertices(colours[~plain])
        for ends in (these, those):
            self._join(ends[~plain], middle[~plain])
        return middle

    def _entries(self, A: Any, c: Array) -> tuple[Array, bool]:
        """The places above the diagonals that A or c uses, and False; or, if most are used, all of them, and True."""
        used = c != 0
        used[A.indices] = True
        every = bool(2 * np.count_nonzero(used) > len(used))
        places = np.flatnonzero(used | every)
        rows, columns = self._indices.pair(places)
        return places[rows < columns], every

    def _draw(self, A: Any, b: Array, c: Array) -> None:
        indices = self._indices
        rows = distinct_rows(A)
        A, b = A[rows], b[rows]
        above, every = self._entries(A, c)
        # The variables: first each index's number or diagonal entry, and then the entries above the diagonals.
        places = np.concatenate([indices.start + indices.offset, above])
        A, cost = A[:, places], c[places]
        largest = np.maximum.reduceat(np.abs(A.data), A.indptr[:-1]) if len(b) else b
        A, b = scaled_rows(A, 1 / largest), b / largest
        # An equation in one variable is only a colour of that variable.
        single = np.diff(A.indptr) == 1
        fixed, value = np.zeros(len(places)), np.zeros(len(places))
        fixed[A[single].indices], value[A[single].indices] = 1, b[single] / A[single].data
        A, b = A[~single], b[~single]

        # Each variable has a copy for each choice of the signs of its indices, which stands for `sign` times it.
        first, second = indices.pair(above)
        choices = [(1, 1), (1, -1), (-1, 1), (-1, -1)] if self._signed else [(1, 1)]
        these = np.concatenate([first if s > 0 else self._negative[first] for s, _ in choices])
        those = np.concatenate([second if t > 0 else self._negative[second] for _, t in choices])
        own = len(self._index)
        variable = np.concatenate([self._index, np.tile(indices.n + np.arange(len(above)), len(choices))])
        sign = np.concatenate([self._sign, np.repeat([s * t for s, t in choices], len(above))])
        sign[:own][indices.kind[self._index] == MATRIX] = 1
        colours = _colours(sign * cost[variable], fixed[variable], sign * value[variable])

        vertices = self._vertices(_colours(colours[:own], indices.kind[self._index]))
        self._join(self._index[indices.n :], vertices[indices.n :])
        cones = self._vertices(np.zeros(len(indices.cone_sizes), np.intp))
        inside = indices.kind[self._index] > LINEAR
        self._join(vertices[inside], cones[indices.cone[self._index[inside]]])
        # A cone's vertex with no edge gets a colour of its own, so that it adds no automorphism.
        lone = np.bincount(indices.cone[indices.kind > LINEAR], minlength=len(cones)) == 0
        self._colours[-1] += np.cumsum(lone) * lone

        colours, idle = colours[own:], (np.bincount(A.indices, minlength=len(places)) == 0)[variable[own:]]
        drawn = ~_commonest(colours, idle & every)
        plain = _commonest(colours, idle & drawn & (not self._signed))
        middle = np.full(len(colours), -1)
        middle[drawn] = self._link(these[drawn], those[drawn], colours[drawn], plain[drawn])
        vertices = np.concatenate([vertices, middle])

        copies = sparse.csr_array((sign, (variable, np.arange(len(variable)))), shape=(len(places), len(variable)))
        terms = (A @ copies).tocoo()
        equations = self._vertices(_colours(np.concatenate([b, -b]))).reshape(2, -1)
        self._join(*equations)
        sizes = _colours(np.abs(terms.data))
        ends = equations[(terms.data < 0).astype(np.intp), terms.row]
        self._link(ends, vertices[terms.col], sizes, _commonest(sizes, sizes >= 0))

    def _permutation(self, mapping: list[int]) -> Monomial:
        targets = np.array(mapping[: self._indices.n])
        return Monomial(self._index[targets], self._sign[targets])

    def generators(self) -> list[Monomial]:
        """Generators of the signed permutations that fix c, and permute the equations up to factors."""
        with _time_limit():
            found = self._graph.automorphism_group(color=self._colour.tolist())
        return [self._permutation(mapping) for mapping in found]

    def order(self) -> int:
        """The order of that group. Elements that differ only by the sign of a whole matrix count as one."""
        with _time_limit():
            count = int(self._graph.count_automorphisms(color=self._colour.tolist()))
        return count >> (len(self._indices.matrices) if self._signed else 0)

    def extended(self, part: Monomial) -> Monomial | None:
        """A symmetry that acts in this way on the indices of the matrices, if there is one."""
        numbers = self._indices.numbers
        targets = np.where(part.phases > 0, numbers + part.columns, self._negative[numbers + part.columns])
        before, after = self._colour.copy(), self._colour.copy()
        if not np.array_equal(before[numbers : self._indices.n], after[targets]):
            return None
        before[numbers : self._indices.n] = after[targets] = self._colour.max() + 1 + np.arange(len(targets))
        with _time_limit():
            same, mapping, _ = self._graph.isomorphic_bliss(
                self._graph, return_mapping_12=True, color1=before.tolist(), color2=after.tolist()
            )
        return self._permutation(mapping) if same else None
