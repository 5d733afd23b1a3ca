"""The blocks together: independence, equivalence, harmonised copies and the block error."""
