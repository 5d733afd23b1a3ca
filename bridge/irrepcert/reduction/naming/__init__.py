"""Which irreducible representation each component is, and bases in which it has the caller's matrices."""
