"""A campaign against `irrepcert.sdp.verify`. Run it from tests/ as: python -m sdp_soundness [count] [--mutants]"""
