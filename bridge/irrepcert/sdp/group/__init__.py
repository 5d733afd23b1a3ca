"""Finds or checks the group of a program, and the invariant points. No bound rests on any of it."""
