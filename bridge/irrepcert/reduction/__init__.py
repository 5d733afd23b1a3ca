"""Finds and repairs decompositions, and reduces invariant matrices with them. `certify` judges all that is found."""
