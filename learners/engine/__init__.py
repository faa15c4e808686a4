"""The compiled round loop, and what turns plain Python functions into cached machine code."""
