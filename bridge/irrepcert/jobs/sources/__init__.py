"""One module for each kind of source: its `VARIABLES` (the defining one first), and `read(given)`, None if absent."""
