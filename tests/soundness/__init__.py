"""A seeded search for a wrong verdict, on cases whose truth is known. `python -m soundness` runs it."""
