"""How a decomposition is held. The search fills these forms, and the proofs read them."""
