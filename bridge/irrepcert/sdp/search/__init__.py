"""Proposes points, factors and relations, all of which the proof checks."""
