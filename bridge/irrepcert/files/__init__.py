"""Job and report files."""
