"""What a run shows: convergence, regret, the mean-based audit and the theorem's promise."""
