"""Certifies sparse blocks of a Lie algebra with no exponential of size n. The proofs are in docs/proofs/lie.md.

The gap of the Casimir operator bounds how far a block is from invariant, given how far the algebra's own matrices move
it. As in `orbitwise`, one block of each component is its *leader*, and every other block is tied to a leader. The
default method sees only the small matrices on the leaders.

An algebra of diagonal matrices is left to `orbitwise`, through a finite group with the same commutant.
"""
