"""The search for a decomposition. Nothing here is trusted: `certify` judges whatever is found.

`by_commutant` splits the space with matrices that commute with the group, and always works. `by_algebra` splits it
with combinations of the images, which is quicker but may fail. `polish` then brings either result to rounding error.
"""
