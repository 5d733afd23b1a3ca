"""A stack of images acts as each of its matrices does."""

import numpy as np
import pytest
from scipy.sparse import csr_array

import cases
from irrepcert.numerics.given_images import as_images
from irrepcert.numerics.stack import ImageStack


@pytest.mark.parametrize("field", ["R", "C"])
@pytest.mark.parametrize("kind", ["permutations", "monomial", "mixed"])
def test_a_stack_multiplies_as_its_matrices(kind, field, rng):
    matrices = [np.eye(7)[rng.permutation(7)] for _ in range(4)]
    if kind != "permutations":
        matrices[1] = np.asfortranarray(matrices[1] * cases.gaussian(rng, 7, "C"))
    if kind == "mixed":
        matrices[2:] = cases.gaussian(rng, (2, 7, 7), "R")
    stack = ImageStack(as_images([*matrices[:3], csr_array(matrices[3])], "images"))
    vectors = cases.gaussian(rng, (7, 3), field)
    moved = np.einsum("iab,bk->aik", matrices, vectors)
    np.testing.assert_allclose(stack.apply(vectors), moved)
    np.testing.assert_allclose(np.concatenate(list(stack.apply_each(np.hsplit(vectors, [1]))), axis=2), moved)
    np.testing.assert_allclose(stack.apply_adjoint(vectors), np.einsum("iba,bk->aik", np.conj(matrices), vectors))
