"""Checks the description of a group that RepLAB sends along with its images."""

from collections.abc import Sequence
from typing import Any

from ..errors import InputError
from ..groups.given_chain import Equation, GivenChain
from ..groups.torus import check_torus
from ..numerics.images import Image
from .finite import Transversals
from .relations import Relations


def check_group(chains: Sequence[Sequence[Any]], tori: Sequence[Sequence[Any]]) -> list[GivenChain]:
    """Prove that each chain (generators, T₁, …, T_k) and each torus (equations, injection) covers its group."""
    if not all(len(chain) for chain in chains) or any(len(torus) != 2 for torus in tori):
        raise InputError("each entry of chains is {generators, T1, ..., Tk}, and each of tori {equations, injection}")
    for equations, injection in tori:
        check_torus(equations, injection)
    return [GivenChain(chain[0], chain[1:]) for chain in chains]


def all_relations(
    images: Sequence[Any],
    words: Sequence[Sequence[int]],
    transversals: Transversals | None,
    generators: Sequence[Image],
    chain: GivenChain | None,
) -> Relations:
    """The relations of a job. Its words index one list: `images`, the transversals' images, and the generators.

    If the transversals are the images of those of `chain`, its presentation is added.
    """
    equations: list[Equation] = []
    if transversals is not None and chain is not None and chain.sizes:
        if chain.sizes != [len(coset) for coset in transversals.sets]:
            raise InputError("transversals_follow_chain is set, but the transversals' sizes differ from the chain's")
        start = len(images)
        equations = [([start + i for i in left], [start + i for i in right]) for left, right in chain.presentation()]
    return Relations([*images, *(() if transversals is None else transversals.images), *generators], words, equations)
