"""Certifies very many sparse blocks of a monomial group. The proofs are in docs/proofs/orbitwise.md.

The default method proves one block of each component, its *leader*, on the few orbits that hold the leaders. Every
other block is then *tied* to a leader: one inequality, in `ties`, carries the leader's proof over to it. That also
bounds the block's *miss*, the distance from its basis to an exactly invariant one with the leader's matrices.

`matching` only proposes, and is not trusted. `weightwise` shares the last step of a tie, and `whole`.
"""
