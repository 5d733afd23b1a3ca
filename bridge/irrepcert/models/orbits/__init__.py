"""The finite group of any images, from a set of vectors that they permute. See docs/proofs/orbits.md."""
