"""Semidefinite programs: reduce one by its symmetry, solve it, and prove bounds on its optimum. Start with `solve`."""

from .bounds import Bounds, verify
from .files import load
from .problem import Problem
from .reducing import ReducedProgram, reduce
from .solving import SolvedProgram, solve

__all__ = ["Bounds", "Problem", "ReducedProgram", "SolvedProgram", "load", "reduce", "solve", "verify"]
