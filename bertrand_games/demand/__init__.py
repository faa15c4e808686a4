"""The demand models: one file each, with its payoff table and its payoff formula."""
