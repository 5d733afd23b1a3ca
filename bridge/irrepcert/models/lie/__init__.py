"""The compact group that the matrices of a Lie algebra generate. See docs/proofs/lie.md."""
