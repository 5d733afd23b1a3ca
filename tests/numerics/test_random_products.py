"""Product replacement reaches the whole group, and keeps count of its words' lengths."""

import itertools
import operator

import numpy as np
import pytest

import permutation_groups
from irrepcert.numerics.random_products import RandomProducts


@pytest.mark.parametrize("size", [2, 12])
def test_every_element_is_reached(size, rng):
    products = RandomProducts(np.array(permutation_groups.coxeter(5)), np.take, rng, size)
    assert len({element.tobytes() for element in itertools.islice(products, 3000)}) == 120


@pytest.mark.parametrize("longest", [2, 8, 1000])
def test_lengths_are_true_and_within_the_limit(longest, rng):
    products = RandomProducts("abc", operator.add, rng, 4, longest=longest)
    lengths = [(len(word), products.lengths[products.last]) for word in itertools.islice(products, 200)]
    assert all(true == counted for true, counted in lengths)
    assert longest / 2 < max(lengths)[0] <= longest
