"""First-order probabilities of systems of limit states."""
