"""Experiments: games x learners x parameters x firms x seeds, from a TOML file or from Python."""
