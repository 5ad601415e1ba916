"""Routes that share no code with the oracle, against which what it says is held."""
