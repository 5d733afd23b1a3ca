"""The search for a decomposition. Nothing here is trusted: `certify` judges whatever is found."""
