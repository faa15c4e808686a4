"""Properties of a payoff table: potentials, complementarities, symmetry."""
