"""Certifies sparse blocks of a Lie algebra with no exponential of size n. The proofs are in docs/proofs/lie.md.

The Casimir gap turns residuals at the algebra's own matrices into distances. The default method sees only the small
matrices on one *leader* of each component, and every other block is tied to a leader. An algebra of diagonal matrices
is left to `orbitwise`, through a finite group with the same commutant.
"""
