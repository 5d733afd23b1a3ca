"""The mathematics that a bound rests on. docs/proofs/sdp.md has the proof, and lists what else must be right."""
