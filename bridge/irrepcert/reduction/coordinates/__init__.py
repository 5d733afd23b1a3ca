"""The arithmetic of reducing and expanding, and the proved bounds on its error. See docs/proofs/reduction.md.

B is all bases side by side, and 𝒜 the algebra of the matrices ⊕ X_c ⊗ I in standard form.
"""
