"""Each mistake gets a typed error that names it."""

import numpy as np
import pytest
import scipy.sparse

import irrepcert
from irrepcert import Generators, Sampler, Samples, Transversals, certify

I3, LINE = np.eye(3), [np.ones(3)]
TRIVIAL = Generators([I3], order=1)


def sizes():
    yield from (I3, np.eye(4))


MISTAKES = {
    "epsilon must lie": lambda: certify(TRIVIAL, LINE, epsilon=0.5),
    "epsilon must be finite": lambda: certify(TRIVIAL, LINE, epsilon=np.nan),
    "epsilon must be a real number": lambda: certify(TRIVIAL, LINE, epsilon="1e-8"),
    "p must lie": lambda: certify(TRIVIAL, LINE, p=0),
    "field must be": lambda: certify(TRIVIAL, LINE, field="H"),
    "method must be": lambda: certify(TRIVIAL, LINE, method="quick"),
    "need method='walk'": lambda: certify(TRIVIAL, LINE, walk={"t": 3}),
    "rng must be": lambda: certify(TRIVIAL, LINE, rng=-1),
    "progress must be": lambda: certify(TRIVIAL, LINE, progress="yes"),
    "complete must be": lambda: certify(TRIVIAL, LINE, complete="no"),
    "either as bases or": lambda: certify(TRIVIAL),
    "not both": lambda: certify(TRIVIAL, LINE, projectors=[I3]),
    "bases holds no blocks": lambda: certify(TRIVIAL, []),
    "bases must be a list": lambda: certify(TRIVIAL, "bases"),
    "block 2 is rank-deficient": lambda: certify(TRIVIAL, [I3, np.ones((3, 2))]),
    "block 1 is rank-deficient": lambda: certify(TRIVIAL, [np.zeros(3)]),
    "block 1 contains NaN": lambda: certify(TRIVIAL, [[1, np.inf, 0]]),
    "d >= 1": lambda: certify(TRIVIAL, [np.ones((3, 0))]),
    "transpose it": lambda: certify(TRIVIAL, [I3[:2]]),
    "block 2 has 4 rows": lambda: certify(TRIVIAL, [np.ones(3), np.ones(4)]),
    "blocks have 4 rows": lambda: certify(TRIVIAL, [np.ones(4)]),
    "not a matrix of numbers": lambda: certify(TRIVIAL, [[[1, 2], [3]]]),
    "double precision cannot hold": lambda: certify(TRIVIAL, [np.array([2**60 + 1, 0, 0])]),
    "block 1 is complex": lambda: certify(TRIVIAL, [[1, 1j, 0]], field="R"),
    "an image is complex": lambda: certify(Generators([1j * I3], order=4), LINE, field="R"),
    "its trace is 0": lambda: certify(TRIVIAL, projectors=[0 * I3]),
    "not an orthogonal projector: it is": lambda: certify(TRIVIAL, projectors=[I3 / 3]),
    "oblique": lambda: certify(TRIVIAL, projectors=[[[1, 1, 0], [0, 0, 0], [0, 0, 0]]]),
    "2 labels for 1 blocks": lambda: certify(TRIVIAL, LINE, components=[1, 2]),
    "whole number or a string": lambda: certify(TRIVIAL, LINE, components=[1.5]),
    "'auto' or one label": lambda: certify(TRIVIAL, LINE, components="all"),
    "say what its matrices are": lambda: certify([I3], LINE),
    "must be callable": lambda: Sampler(I3),
    "image_error must be finite": lambda: Sampler(lambda: I3, image_error=np.inf),
    "image_error must not be negative": lambda: Samples([I3], image_error=-1),
    "failed on call 1: ZeroDivisionError": lambda: certify(lambda: 1 / 0, LINE),
    "changed size: image 2 is 4x4": lambda: certify(sizes().__next__, LINE),
    "image 1 must be a matrix of numbers": lambda: certify(lambda: None, LINE),
    "samples holds no matrices": lambda: Samples([]),
    "matrix 2 must be a square": lambda: Samples([I3, I3[:2]]),
    "matrix 2 is 2x2": lambda: Samples([I3, np.eye(2)]),
    "matrix 1 contains NaN": lambda: Samples([np.diag([1, np.nan, 1])]),
    "matrix 2 contains NaN": lambda: Samples([I3, scipy.sparse.csr_array(np.full((3, 3), np.inf))]),
    "too large to compute": lambda: Samples([I3 * 1e200]),
    "list of lists": lambda: Transversals([I3, I3]),
    "holds no sets": lambda: Transversals([]),
    "need diameter": lambda: Generators([I3], delta=0.1, q=1),
    "order must be a positive whole": lambda: Generators([I3], order=2.5),
    "need q": lambda: Generators([I3], diameter=2, delta=0.1),
    "the limit is 1,073,741,824": lambda: certify(TRIVIAL, projectors=[scipy.sparse.coo_array((10**6, 10**6))]),
}


@pytest.mark.parametrize("words", MISTAKES)
def test_the_error_names_the_cause(words):
    with pytest.raises(irrepcert.InputError, match=words) as caught:
        MISTAKES[words]()
    assert isinstance(caught.value, ValueError)
    assert caught.value.identifier.startswith("irrepcert:input:")


def test_input_is_left_as_it_was(rng):
    bases, images = [np.array([[1.0, 2], [-1, 0], [0, -2]])], [I3[rng.permutation(3)] for _ in range(30)]
    for array in bases + images:
        array.flags.writeable = False
    assert certify(Samples(images), bases)
