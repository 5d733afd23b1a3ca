"""The certificates of "Certifying Numerical Decompositions of Compact Group Representations", by Montealegre-Mora,
Rosset, Bancal and Gross. The manual's page on the walk method lists the departures from the printed text.

Several functions share these arguments.

Args:
    source: a function that returns one Haar-random n×n image, a `Sampler`, `Samples`, or a list of independent images.
    generators: `Generators`, `Transversals`, or a list of images with `k` (and `delta` and `q` for a continuous group).
    projector: n×n, with every entry within ε₀ of that of the orthogonal projector π on the block.
    epsilon: the Frobenius distance from π to an invariant projector; below 1/2.
    epsilon0: ε₀ < 1/2n, the error of each entry of the images and of the projector. Left out, the images' error is the
        source's `image_error`, or estimated.
    p: the bound on the chance of accepting wrongly.
    r_G: a bound on the number of generators of the group. At least that many elements are drawn.
    max_flops: work estimated above this raises `LimitError` at once.
    rng: a seed or a NumPy generator, for the choice of words. A sampler has its own.
    progress: True for a line on standard error, or a function progress(stage, done, total).

Malformed arguments raise `InputError`, and images that are not unitary `ImageError`.
"""

from .algorithms import (
    closeness_to_commutant,
    explore_delta_conf,
    generator_invariance,
    generator_irreducibility,
    ideal_irreducibility,
    invariance,
    noisy_irreducibility,
)
from .appendix import false_negative_bound, q_bound, t_bound
from .invariance_1_2_5 import CommutantEvidence
from .irreducibility_3_4_6 import WalkEvidence

__all__ = [
    "CommutantEvidence",
    "WalkEvidence",
    "closeness_to_commutant",
    "explore_delta_conf",
    "false_negative_bound",
    "generator_invariance",
    "generator_irreducibility",
    "ideal_irreducibility",
    "invariance",
    "noisy_irreducibility",
    "q_bound",
    "t_bound",
]
