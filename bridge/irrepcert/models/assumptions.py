"""The clauses that a report lists when a model of the images rests on an assumption."""

from ..numerics.printed import bound, whole_number


def chance_clause(order: int) -> str:
    """For phases that match roots of unity of so high an order that arbitrary phases might too."""
    return (
        f"the phases stand for the roots of unity of order {whole_number(order)} that they match, which could be chance"
    )


def misfit_clause(error: float) -> str:
    """For a model that is further from the images than their rounding explains."""
    return (
        f"the group is the finite one that was found within {bound(error)} of the images, "
        "which is more than rounding explains"
    )
