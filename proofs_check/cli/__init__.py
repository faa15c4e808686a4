"""The gamecheck command: one file per subcommand, and no mathematics."""
