"""The proofs that a candidate must pass. With `bases` and `coordinates`, this is the part that has to be trusted."""
