"""Finds and repairs decompositions, and reduces invariant matrices with them.

The search proposes candidates, and nobody need trust it: `finding` and `repairing`, and `naming` for the argument
`like`. What is claimed of the result comes from `proving`, which has each candidate certified, and from `coordinates`,
which bounds the error of reducing. `bases` holds the forms in which a candidate passes from one side to the other.
"""
