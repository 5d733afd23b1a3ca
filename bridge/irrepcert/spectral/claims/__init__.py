"""The further claims: left inverses, encodings and indicators. See docs/proofs/claims.md."""
