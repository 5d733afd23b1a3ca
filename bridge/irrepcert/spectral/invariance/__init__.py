"""How far each block is from an invariant subspace, and the representation on that subspace."""
