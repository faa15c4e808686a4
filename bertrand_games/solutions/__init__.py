"""Equilibrium and joint-profit prices of each demand model, found without a payoff table."""
