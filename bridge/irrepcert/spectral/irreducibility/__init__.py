"""Whether the invariant subspace next to a block is irreducible, or a multiple of one irreducible; and its type."""
