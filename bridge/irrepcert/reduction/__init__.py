"""Finds and repairs decompositions, and reduces invariant matrices with them.

`finding` and `repairing` propose candidates, and nobody need trust them. What is claimed of the result comes from
`proving`, which has each candidate certified, and from `coordinates`, which bounds the error of reducing. `bases` holds
the forms in which a candidate passes from one side to the other. `candidates` and `naming.like` drive both sides.
"""
