"""Alarms for samples that are visibly not Haar-random. They support no claim. See docs/proofs/samplers.md."""
