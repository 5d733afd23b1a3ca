"""Reads a report as its user does, and holds each printed sentence and figure against the truth.

A text is read clause by clause. Each clause must match a pattern of `CLAIMS`, whose check then gets the printed
figures, or one of `ADVICE`, which claims nothing. So a new sentence in the product is a fault until it is added here.
"""

import math
import re
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

import cases
import irrepcert

from . import truth
from .truth import CONSTRUCTION

#: The share of "within reach" that is tried by running again.
RETRIED = 0.25
_SLOTS = {
    "<x>": r"(none|inf|\d[\d.]*(?:e[-+]?\d+)?(?<!\.))",
    "<n>": r"(\d+(?:,\d{3})*)",
    "<blocks>": r"[Bb]locks? (\d+(?:, \d+)*(?: and \d+(?: more)?)?)",
    "<verdict>": "(certified|refuted|inconclusive)",
}
_READ = {
    "<x>": lambda text: float(text.replace("none", "inf")),
    "<n>": lambda text: int(text.replace(",", "")),
    "<blocks>": lambda text: [int(j) - 1 for j in re.findall(r"\d+\b(?! more)", text)],
}
CLAIMS = []


def claim(pattern, check=None):
    """Add a clause to the table. Its check gets the reader and the groups of the pattern, and says if it is true."""
    if check is None:
        return lambda function: claim(pattern, function) or function
    readers = [_READ.get(slot, str) for slot in re.findall(r"<\w+>|(?<!\\)\((?!\?)", pattern)]
    expanded = re.sub(r"<\w+>", lambda slot: _SLOTS[slot[0]], pattern)
    CLAIMS.append((re.compile(expanded + r"(?:[.;:,?] |[.?]?$)"), readers, check))
    return None


@dataclass
class Reader:
    """subject: the blocks that the text is speaking of. said: the checks of the clauses read so far."""

    experiment: object
    report: object
    rng: object
    subject: list = field(default_factory=list)
    said: set = field(default_factory=set)
    faults: list = field(default_factory=list)
    unknown: list = field(default_factory=list)

    def __post_init__(self):
        self.source, self.bases, self.truths = self.experiment.source, self.experiment.bases, self.experiment.truths
        self.epsilon, self.n = self.experiment.options["epsilon"], len(self.bases[0])
        self.isotypic = self.experiment.options.get("isotypic", False)
        self.covered = sum(basis.shape[1] for basis in self.bases)
        # A case leaves the field to the data only if they are complex.
        self.field, self._seen = self.experiment.options.get("field", "C"), set()

    @cached_property
    def names(self):
        return truth.names(self.experiment)

    @cached_property
    def images(self):
        return truth.given_images(self.experiment)

    @cached_property
    def order(self):
        return truth.order(self.experiment)

    def each(self, test):
        return bool(self.subject) and all(test(j) for j in self.subject)

    def first_copy(self, j):
        return self.names.index(self.names[j])

    def read(self, text, subject=()):
        self.subject, place = list(subject), 0
        while place < len(text):
            for pattern, readers, check in CLAIMS:  # noqa: B007
                if found := pattern.match(text, place):
                    break
            else:
                self.unknown.append(text[place:])
                return
            place = found.end()
            self.said.add(check)
            key = found[0].rstrip(".;:,? "), *self.subject
            if key in self._seen and check not in (_about, _about_first):
                continue
            self._seen.add(key)
            if not check(self, *(part and read(part) for read, part in zip(readers, found.groups(), strict=True))):
                about = f" of blocks {[j + 1 for j in key[1:]]}" if key[1:] else ""
                self.faults.append(f"false: {key[0]!r}{about}")


def _rounds_up(printed, value):
    return value <= printed <= 1.1 * value * (1 + 1e-12)


# Distances.


def _at_most(r, j, x):
    d, own = r.bases[j].shape[1], r.truths[j]
    least = max(min(own.distance or 0.0, 1), own.as_given)
    return (
        x >= least - CONSTRUCTION
        and _rounds_up(x, r.report.blocks[j].distance)
        and not math.inf > x > 1.1 * (2 * d) ** 0.5
    )


def _irreducible_within(r, j, x, over):
    return r.truths[j].irreducible and (r.truths[j].distance or 0) <= x + CONSTRUCTION and over == r.field


@claim(r"within <x> of an invariant subspace, irreducible over ([RC])")
def _certified(r, x, over):
    return x <= 1.1 * r.epsilon and r.each(lambda j: _at_most(r, j, x) and _irreducible_within(r, j, x, over))


@claim(r"within <x> of an invariant subspace, <n> cop(?:y|ies) of an irreducible of dimension <n> over ([RC])")
def _copies(r, x, count, d, over):
    return _certified(r, x, over) and r.each(lambda j: r.truths[j].copies == count == r.bases[j].shape[1] / d)


@claim(
    r"(?:the block is|all <n> blocks are) within <x> of an invariant subspace, "
    r"(a multiple of one )?irreducible over ([RC])"
)
def _all_certified(r, count, x, multiple, over):
    if bool(multiple) != r.isotypic:
        return False
    blocks = range(len(r.bases))
    return (count or 1) == len(blocks) and x == r.epsilon and all(_irreducible_within(r, j, x, over) for j in blocks)


@claim(r"invariance: the block is at least <x> from every invariant subspace, more than epsilon = <x>")
def _at_least(r, x, epsilon):
    def holds(j):
        distance = r.truths[j].distance or 0.0
        below = x <= r.report.blocks[j].evidence["distance_at_least"]
        return below and distance > epsilon and (distance >= 0.4 or x <= distance + CONSTRUCTION)

    return epsilon == r.epsilon and r.each(holds)


@claim(r"invariance: the proven distance \(<x>\) exceeds epsilon = <x>")
def _exceeds(r, x, epsilon):
    return x > epsilon == r.epsilon and r.each(lambda j: _at_most(r, j, x))


@claim(r"(?:[Aa]s it is, )?epsilon = <x> is within reach")
def _within_reach(r, x):
    if not (r.epsilon < x < 0.5 and r.each(lambda j: (r.truths[j].distance or 0) <= x)):
        return False
    if _retried in r.said or r.rng.random() >= RETRIED:
        return True
    r.said.add(_retried)
    return _retried(r, x)


claim(
    r"(?:[Aa]s it is, )?epsilon = <x> is within reach in this run",
    lambda r, x: (
        r.epsilon < x < 0.5 and r.each(lambda j: (r.truths[j].distance or 0) <= r.report.blocks[j].distance <= x)
    ),
)


def _retried(r, epsilon):
    again = replace(r.experiment, options=r.experiment.options | {"epsilon": epsilon}).run(r.rng)
    return r.each(lambda j: again.blocks[j].distance <= epsilon)


@claim(r"mostly from (?:the image error \(<x>\) and )?rounding")
def _mostly(r, x):
    return math.isclose(x or 0, r.report.assumptions.image_error, rel_tol=0.06)


@claim(r"The (images are|block is) rounded to <n> digits")
@claim(r"the group is the finite one that was found within the (images)' rounding to <n> digits")
def _rounded(r, what, digits):
    return r.experiment.rounded is not None and r.experiment.rounded[0] in what and digits <= r.experiment.rounded[1]


@claim(r"because the block is badly conditioned")
def _badly_conditioned(r):
    def defect(basis):
        return np.linalg.norm(basis.conj().T @ basis - np.eye(basis.shape[1]))

    return r.each(lambda j: defect(r.bases[j]) > 1e-15)


@claim(r"or give Haar samples \(this source multiplies errors by <x>\)")
def _multiplies(r, x):
    return r.source.kind != "haar" and x > 2


claim(r"(?:[Aa]s it is, )?no epsilon is within reach", lambda r: r.each(lambda j: r.report.blocks[j].distance >= 0.49))
claim(r"The data are in single precision", lambda r: (r.experiment.rounded or ())[2:] == ("single",))
claim(r"because the block is not quite a projector", lambda r: r.experiment.projectors)
claim(r"or use coordinates in which the images are unitary", lambda r: _not_unitary(r))

# Irreducibility.


@claim(r"irreducibility: the block is reducible over ([RC]), with an invariant part of dimension <n> \(the witness\)")
@claim(
    r"isotypy: the block holds inequivalent irreducibles over ([RC])\. An invariant part of dimension <n> "
    r"\(the witness\) lacks one of them"
)
def _reducible(r, over, dimension):
    def holds(j):
        return not r.truths[j].irreducible and r.report.blocks[j].witness.shape[1] == dimension < r.bases[j].shape[1]

    return over == r.field and r.each(holds)


claim(
    r"irreducibility: the nearest invariant subspace is reducible",
    lambda r: r.each(lambda j: not r.truths[j].irreducible),
)
claim(r"irreducibility: the spectral gap is <x> and must exceed <x>", lambda r, gap, needed: gap <= 1.1 * needed + 1e-9)
claim(
    r"irreducibility: (?:it seems to have an invariant part of dimension <n>|<n> eigenvalues of a random element could "
    r"not be told apart)",
    lambda r, part, count: r.each(lambda j: (count or part + 1) <= r.bases[j].shape[1]),
)
claim(r"its type is not proved", lambda r: r.each(lambda j: r.report.blocks[j].type is None))

# What is proved without a group.


@claim(r"no generator moves the block by more than <x>")
def _moves(r, x):
    if r.source.kind == "lie":
        return True  # Its generators are exponentials of the product's own choice.
    return r.each(lambda j: truth.move(r.images, r.bases[j]) <= x + CONSTRUCTION + 4 * r.report.assumptions.image_error)


@claim(r"no generator shows the block to be further than epsilon from invariant")
def _no_leak(r):
    allowed = 1.1 * 2**0.5 * r.report.assumptions.condition * r.epsilon
    return r.each(lambda j: truth.leak(r.images, r.bases[j]) <= allowed)


claim(r"the block is the whole space, so it is invariant", lambda r: r.each(lambda j: r.bases[j].shape[1] == r.n))
claim(
    r"and any invariant subspace within epsilon of it is irreducible",
    lambda r: r.each(lambda j: r.truths[j].irreducible or r.truths[j].distance > r.epsilon),
)

# The whole.


@claim(r"<blocks>: <verdict>")
def _have_verdict(r, blocks, verdict):
    return all(r.report.blocks[j].verdict == verdict for j in blocks)


@claim(
    r"the blocks (?:fill the space|are independent but cover only <n> of <n> dimensions), in "
    r"<n> inequivalent components?"
)
def _fill(r, covered, n, count):
    if (covered or r.n, n or r.n) != (r.covered, r.n) or covered == r.n or count != len(set(r.names)):
        return False
    return any(own.distance is None for own in r.truths) or truth.least_singular_value(r.bases) > CONSTRUCTION


@claim(r"<blocks> overlap: they are linearly dependent")
def _overlap(r, blocks):
    involved = [r.bases[j] for j in blocks] if len(blocks) < 8 else r.bases
    return truth.least_singular_value(r.bases) <= 1e-8 and truth.least_singular_value(involved) < 0.5


@claim(r"<blocks> are (inequivalent, but are filed in one component|equivalent, but are filed in different components)")
def _misfiled(r, blocks, how):
    (j, k), labels, same = blocks, r.experiment.options["components"], how.startswith("equivalent")
    return (r.names[j] == r.names[k]) == same and (labels[j] == labels[k]) != same


@claim(
    r"The bases are not harmonised: <blocks> and the first copy in the same component carry matrices that differ by at "
    r"least <x>, so one block per component does not describe an invariant matrix"
)
def _not_harmonised(r, blocks, x):
    """A finite group is read whole. Otherwise twice the most on k samples bounds the supremum, but for a chance 2⁻ᵏ."""
    case = r.experiment.case
    for count, factor in ((None, 1),) if case.group.order else ((4, 2), (60, 2)):
        tables = truth.matrices(case, r.rng, count)
        most = factor * min(truth.mismatch(r.experiment, j, r.first_copy(j), tables) for j in blocks)
        if most > r.epsilon and x <= most + CONSTRUCTION:
            return True
    return False


@claim(
    r"Whether the bases are harmonised is not settled: <blocks> and the first copy in the same component could not be "
    r"proved to carry the same matrices, to within epsilon"
)
def _unsettled(r, blocks):
    return r.report.decomposition.harmonised is None and all(r.first_copy(j) < j for j in blocks)


def _harmonised(r):
    """What a certified decomposition of bases says by making neither remark."""
    copies = [j for j in range(len(r.bases)) if r.first_copy(j) < j and r.truths[j].distance is not None]
    tables = truth.matrices(r.experiment.case, r.rng, 3) if copies else None
    return all(truth.mismatch(r.experiment, j, r.first_copy(j), tables) <= r.epsilon for j in copies)


@claim(
    r"Block error: for every invariant X of norm 1, (\S+) is within <x> of a matrix whose tile "
    r"for two blocks is zero if "
    r"their components differ, and otherwise (is a multiple of the identity|commutes with the matrices of the "
    r"component's first block)"
)
def _block_error(r, form, x, tile):
    error = truth.block_error(r.experiment, form, tile.endswith("identity"), r.rng)
    return _rounds_up(x, r.report.decomposition.block_error) and error <= x + CONSTRUCTION


@claim(r"Only the blocks were examined, each alone: not whether they overlap, fill the space or are equivalent")
@claim(r"each was examined alone")
def _alone(r):
    return r.report.decomposition is None and r.experiment.options.get("components") is None


claim(r"Decomposition <verdict>", lambda r, verdict: r.report.decomposition.verdict == verdict)
claim(r"the blocks overlap: their dimensions add up to <n>, not <n>", lambda r, *sizes: sizes == (r.covered, r.n))
claim(r"a block is missing: they cover <n> of <n> dimensions", lambda r, d, n: r.covered == d < n == r.n)
claim(
    r"<blocks> are nearly dependent: the smallest singular value of all bases, at least <x>, must exceed <x>",
    lambda r, _, low, needed: low <= min(needed, truth.least_singular_value(r.bases) + CONSTRUCTION),
)
claim(r"<blocks> could not be proved equivalent or inequivalent", lambda r, blocks: not r.report.decomposition)
claim(r"and <n> more", lambda r, count: not r.report.decomposition and count < len(r.bases) ** 2)

# Hints.


@claim(
    r"The (transpose|complex conjugate|adjoint|inverse)(?: \(conjugate transpose\))? of the matrix is certified with "
    r"the same sizes: pass that instead"
)
def _other_matrix(r, name):
    versions = {"transpose": np.transpose, "complex conjugate": np.conj, "adjoint": lambda m: m.conj().T}
    version = versions.get(name, np.linalg.inv)(np.hstack(r.bases))
    parts = np.split(version, np.cumsum(r.experiment.case.sizes)[:-1], axis=1)
    # The parts are inequivalent, so these are all the irreducible subspaces. Any order of them is right.
    return all(min(cases.distance(part, basis) for basis in r.experiment.case.bases) <= r.epsilon for part in parts)


@claim(r"The field is C only because some data have a complex type\. With field 'R' everything is certified")
def _other_field(r):
    case = r.experiment.case
    return case.field == "R" and max(map(cases.distance, r.bases, case.bases)) <= r.epsilon


# Whom the rest of a text is about.


@claim(r"<blocks>(?=: )")
def _about(r, blocks):
    r.subject = blocks
    return all(not r.report.blocks[j] for j in blocks)


@claim(r"block <n> \(and <n> more\)")
def _about_first(r, number, more):
    r.subject = [number - 1]
    alike = [j for j, block in enumerate(r.report.blocks) if block.verdict == r.report.verdict]
    return (alike[0], len(alike)) == (number - 1, more + 1)


# The group, and promises.


@claim(r"Up to phases, the group has order <n>")
def _up_to_phases(r, order):
    return order == truth.order(r.experiment, True)


@claim(
    r"The (order|diameter) given, <n>, is wrong and was set aside: the generators give (?:more elements|longer words)"
)
def _broken_promise(r, role, given):
    true = {"order": r.order, "diameter": r.experiment.diameter}[role]
    return given == getattr(r.source, role) and (r.order is None or given < true)


@claim(r"The transversals have <n> products, but their elements generate a group of order <n>")
def _transversals(r, products, order):
    return math.prod(map(len, r.source.sets)) == products < order == r.order


@claim(r"The order given, <n>, is wrong and was set aside: the generators give <n> elements")
def _wrong_order(r, given, order):
    return given == r.source.order and order == r.order and given % order != 0


@claim(
    r"The order given, <n>, is more than the <n> matrices that the generators give: one is missing, or the "
    r"representation is not faithful"
)
def _larger_order(r, given, order):
    return r.source.order == given > order == r.order


@claim(r"The diameter given, <n>, is wrong and was set aside: some elements need words of length <n>")
def _wrong_diameter(r, given, length):
    return r.source.diameter == given < length <= r.experiment.diameter


@claim(
    r"generators, matrix <n>: its power <n> is not the identity, so the generators do not "
    r"represent a group of order <n>"
)
def _power(r, number, power, order):
    defect = np.linalg.matrix_power(r.images[number - 1], power) - np.eye(r.n)
    return power == order == r.source.order and np.linalg.norm(defect) > 1e-3


@claim(
    r"The matrices generate a Lie algebra of dimension <n>(?: \((?:part of it comes from a term of "
    r"relative size <x>; if that is noise, give image_error)?(?:; )?"
    r"(?:entries that differ only by rounding were read as equal)?\))?"
)
def _algebra(r, dimension, faint):
    return dimension == r.experiment.algebra() and (faint is None or r.experiment.faint)


claim(r"(?:The group has order|The discrete part has order) <n>", lambda r, order: order == r.order)
claim(r"The group has order about <x>", lambda r, order: abs(order / r.order - 1) < 0.006)
claim(
    r"a product of the generators has infinite order, or an order above <n>",
    lambda r, most: r.order is None or r.order > most,
)
claim(r"they give <n> elements", lambda r, order: order in (r.order, truth.order(r.experiment, True)))
claim(r"The order given, <n>, was not used", lambda r, given: given == r.source.order)
claim(r"The diameter given, <n>, could not be confirmed, and was set aside", lambda r, k: k == r.source.diameter)
claim(r"They were used as generators", lambda r: r.source.promise not in r.report.assumptions.unproved)
claim(
    r"a finite group of order <n>(?: up to phases)? lies <x> from the images, more than their "
    r"error explains: if that is "
    r"your group, give image_error=<x>",
    lambda r, order, far, error: r.order != order and far <= error,
)

# The images, and what is assumed.


def _not_unitary(r):
    """By construction, or by errors in the images that a change of basis may explain."""
    return truth.skew(r.experiment.case) > 1 + 1e-9 or (bool(r.images) and truth.off_unitary(r.images) > CONSTRUCTION)


def _is_exact(r):
    images = r.images or [r.experiment.case.image(r.experiment.case.group.sample(r.rng))]
    return r.source.kind == "lie" or np.array_equal(np.array(images) * 1024, np.round(np.array(images) * 1024))


def _error_holds(r, x, kind):
    """No representation is nearer to an image than its trace allows, as characters cannot be deformed."""
    if kind == "given":
        return r.source.image_error is not None and _rounds_up(x, r.source.image_error)
    free = kind == "estimated" or _up_to_phases in r.said
    enough = free or max(r.experiment.trace_errors, default=0) <= x * r.n**0.5 + CONSTRUCTION
    return enough and _rounds_up(x, r.report.assumptions.image_error) and not r.experiment.exact


@claim(
    r"Read <n> images?: (?:unitary|not unitary(?: \(condition about <x>\))?), (?:exact|within <x> "
    r"\((given|proved|estimated)\))"
)
def _images_read(r, count, condition, x, kind):
    case = r.experiment.case
    if count != r.report.assumptions.images or not (_is_exact(r) if kind is None else _error_holds(r, x, kind)):
        return False
    if condition is not None:
        stretch = max((np.linalg.norm(image, 2) for image in r.images[:4]), default=1)
        return _not_unitary(r) and condition >= 0.9 * stretch
    if not r.report.assumptions.unitary:
        return _not_unitary(r)
    if r.source.kind == "lie" or not count:
        return True
    if r.source.kind != "haar":
        return truth.off_unitary(r.images) <= (x or 0) + CONSTRUCTION
    # Of Haar samples only some are read, so an unread one may be a few times further off.
    return truth.off_unitary(r.images[:4] or [case.image(case.group.sample(r.rng))]) <= 4 * (x or 0) + CONSTRUCTION


@claim(r"Assumed: nothing")
def _nothing(r):
    return r.source.kind != "haar" and r.report.p == 0 and r.report.assumptions.image_error_kind != "estimated"


@claim(r"the images are independent and Haar-random")
def _haar(r):
    return r.source.kind == "haar"


@claim(r"the images are (?:exactly|within <x> of) those of a (unitary )?representation")
def _assumed_error(r, x, unitary):
    assumed = r.report.assumptions
    return _rounds_up(x or 0, assumed.image_error) and bool(unitary) == assumed.unitary


@claim(
    r"the matrices(?: and discrete images)? lie within (?:rounding|<x>) of exact ones(?: that generate a compact Lie "
    r"algebra of (?:real matrices, of )?dimension <n>)?"
)
def _assumed_algebra(r, x, dimension):
    return (x or 0) >= (r.source.matrix_error or 0) and dimension in (None, r.experiment.algebra())


claim(
    r"every group element is a product of one element from each transversal", lambda r: r.source.kind == "transversals"
)
claim(r"words of length at most <x> in the generators reach every group element", lambda r, k: k == r.source.diameter)
claim(r"the group is the finite one that was found within the image error", lambda r: r.source.image_error > 0)
claim(
    r"the group is the finite one that was found within <x> of the images, which is more than rounding explains",
    lambda r, x: r.source.kind != "haar" and x > CONSTRUCTION,
)
claim(
    r"the phases stand for the roots of unity of order <n> that they match, which could be chance",
    lambda r, order: r.source.kind != "haar" and order > 2,
)
claim(r"in a basis in which the group is unitary", lambda r: r.source.kind == "lie" and not r.source.unitary)
claim(r"the Lie algebra that the exact matrices generate holds their adjoints", lambda r: r.source.kind == "lie")
claim(
    r"the charges \(joint eigenvalues of the algebra's centre\) that agree to within their "
    r"error are equal, which leaves "
    r"<n> distinct",
    lambda r, count: r.source.kind == "lie" and count <= r.n,
)
claim(
    r"too few samples: p = <x> needs <n>, and these support only p = <x>",
    lambda r, p, needed, supported: p == r.report.options.p < supported and needed > len(r.source),
)
claim(r"Give <n> samples", lambda r, needed: needed > len(r.source))
claim(
    r"the images are not unitary \(one is off by <x>\), and no inner product was found that they preserve",
    lambda r, x: _not_unitary(r),
)

#: What to do, what the product could not do, and words that only lead on. None of it is a claim about the input.
ADVICE = (
    r"To find the right blocks next to these, use irrepcert\.repair in Python, Octave or MATLAB, "
    r"or the command irrepcert repair",
    r"Assumed|Proved all the same|For that, set the option complete, or give components|Is a block given twice",
    r"Recompute or refine it|Split it further|Lower epsilon|Make the copies orthogonal|Give an orthonormal basis",
    r"or (?:refine the basis|give more accurate images|give denser generators|give more digits)",
    r"or compute them in double precision",
    r"To cut a change-of-basis matrix into blocks, give their dimensions as sizes",
    r"the images may be off by more than 0\.001|not counting final zeros as in 0\.8660",
    r"Give more (?:digits, or a smaller image_error if it is true|accurate images), "
    r"or vouch for an order or a diameter",
    r"or, if it is meant to be a multiple of one irreducible, set the option isotypic",
    r"Give more accurate images(?: and bases(?:, or other elements)?)?|Give more",
    r"(?:Deciding that|That) takes fresh samples|too few samples: the proof needs fresh ones after the first",
    r"Leave the inverses out(?:, or put each right after its image)?",
    r"irreducibility: its restricted images are too inaccurate to test|and a nearly invariant "
    r"part could not be confirmed",
    r"(?:for the discrete part, )?the group could not be worked out",
    r"no orbit of at most \d+ vectors was found within the limit on work",
    r"the orbits that were found are too inexact to prove that the group is finite",
    r"Give (?:the permutations that the generators represent, or )?Haar samples, or the Lie algebra of a continuous "
    r"group; or vouch for an order or a diameter",
    r"the Lie algebra could not be worked out: a bracket, or a difference of charges, is too "
    r"large to be an error and too "
    r"small to compute with\. Give more accurate matrices, or an image_error that covers it",
    r"the images' error kept growing from one sample to the next\. Give a bound on it as image_error",
    r"If they are only noisy, give image_error",
    r"Otherwise use better conditioned coordinates, or give more samples, or check that the "
    r"images represent a compact group",
)
for _pattern in ADVICE:
    claim(f"(?:{_pattern})", lambda r: True)


@claim(
    r"<verdict>: <n> of <n> blocks certified( as isotypic)? over ([RC]) "
    r"\(n = <n>, epsilon = <x>, p = <x>, method (\w+)\)"
)
def _headline(r, verdict, certified, count, isotypic, over, n, epsilon, p, method):
    report, options = r.report, r.experiment.options
    if (verdict, certified) != (report.verdict, sum(map(bool, report.blocks))) or not _rounds_up(p, report.p):
        return False
    decided = certified or verdict == "certified"
    asked = len(r.bases), r.field, r.n, r.epsilon, options.get("method", "spectral")
    fair = not decided or (report.p <= options.get("p", 1e-7) and (p > 0) == (r.source.kind == "haar"))
    return (count, over, n, epsilon, method) == asked and bool(isotypic) == r.isotypic and fair


def _table_faults(r, lines):
    titles, *rows = (re.split(r"\s{2,}", line.strip()) for line in lines)
    checks = {
        "block": lambda j, cell: cell == str(j + 1),
        "component": lambda j, cell: cell == str(r.report.decomposition.components[j]),
        "dimension": lambda j, cell: cell == str(r.bases[j].shape[1]),
        "multiplicity": lambda j, cell: cell in ("-", str(r.truths[j].copies)),
        "type": lambda j, cell: cell in ("-", r.truths[j].type),
        "distance at most": lambda j, cell: _at_most(r, j, _READ["<x>"](cell)),
        "verdict": lambda j, cell: cell == r.report.blocks[j].verdict,
    }
    r.unknown += [title for title in titles if title not in checks]
    if len(rows) != len(r.bases):
        yield "the table has not one row for each block"
    for j, row in enumerate(rows):
        for title, cell in zip(titles, row, strict=True):
            if title in checks and not checks[title](j, cell):
                yield f"false: {title} {cell!r} in row {j + 1}"


def _omissions(r):
    """What the printed report must say, and what it says by its silence."""
    report, whole = r.report, r.report.decomposition
    if whole is None and (len(r.bases) > 1 or r.covered < r.n) and _alone not in r.said:
        yield "nothing says that only the blocks were examined"
    if r.source.kind == "haar" and _haar not in r.said:
        yield "the assumption on the samples is not listed"
    if report.assumptions.image_error_kind == "estimated" and not {_assumed_error, _assumed_algebra} & r.said:
        yield "the estimated image error is not listed as assumed"
    if _images_read not in r.said:
        yield "nothing is said of the images"
    if whole and not r.experiment.projectors and not {_not_harmonised, _unsettled} & r.said and not _harmonised(r):
        yield "nothing says that the bases are not harmonised"


def _all_faults(r):
    return r.faults + [f"no pattern reads {text!r}" for text in dict.fromkeys(r.unknown)]


def faults(experiment, report, rng):
    """Every printed statement that is false, missing or unknown."""
    r = Reader(experiment, report, rng)
    headline, table, notes = str(report).split("\n\n")
    r.read(headline)
    r.faults += _table_faults(r, table.split("\n"))
    for note in notes.replace("\n  ", " ").split("\n"):
        r.read(note)
    r.faults += _omissions(r)
    r.read(report.reason)
    for j, block in enumerate(report.blocks):
        r.read(block.reason, [j])
    return _all_faults(r)


def refusal_faults(experiment, error, rng):
    """The same for an error that names a false promise."""
    if not isinstance(error, irrepcert.errors.OrderError):
        return []
    r = Reader(experiment, None, rng)
    r.read(str(error))
    return _all_faults(r)
