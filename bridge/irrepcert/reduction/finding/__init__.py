"""The search for a decomposition. Nothing here is trusted: `certify` judges whatever is found.

`by_commutant` splits the space with matrices that commute with the group, and always works. `by_algebra` splits it
with combinations of the images, which is quicker but may fail. `polish` then brings either result to rounding error.

`by_kinds`, for monomial groups, and `by_weights`, for Lie algebras, keep the basis sparse. They hand only small pieces
to those two.
"""
