"""The group of images with one nonzero entry in each row and column. See docs/proofs/orbitals.md."""
