"""Moves a decomposition that was found next to the caller's blocks, and says what changed. Nothing here is trusted."""
