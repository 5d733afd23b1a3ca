"""Certifies very many sparse blocks of a monomial group. The proofs are in docs/proofs/orbitwise.md.

The default method proves one *leader* of each component, on the few orbits that hold the leaders. One inequality, in
`ties`, then carries that proof over to every other block. `matching` only proposes, and is not trusted.
"""
