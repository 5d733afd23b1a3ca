"""A semidefinite program in SeDuMi's form."""

from os import PathLike

from .data import ProgramData
from .saving import save_program


class Problem(ProgramData):
    """The program min c·x with Ax = b and x in the cone K, whose dual is max b·y with c − Aᵀy in the dual cone.

    x lists K["f"] free numbers, K["l"] numbers ≥ 0, a vector (t, u) with t ≥ ‖u‖ for each length in K["q"], and all
    n² entries of a positive semidefinite matrix for each n in K["s"]. On a matrix, c and a row of A stand for their
    symmetric parts. They are kept as given, since symmetrising would round them.

    A: (m, len(x)), dense or sparse, or its transpose. A square A has the constraints as its rows. It is copied, as
        are b and c.
    nonnegative: the entries of the matrices are also ≥ 0.
    factor, offset: values are reported as factor · c·x + offset, so factor = -1 states a maximum.
    symmetry: matrices that are said to generate a symmetry of the program. Nothing checks them here.
    """

    _copies = True

    def save(self, path: str | PathLike[str]) -> None:
        """Write SeDuMi's form to a name that ends in .mat, or SDPA's to .dat-s. A further .gz compresses it.

        SeDuMi minimises and SDPA maximises, so the optimum changes sign when the file's format asks for that.
        SDPA has only linear variables and matrices, and gets an equivalent program in those.
        """
        save_program(self, path)
