"""Exact numbers, linear algebra and the certified linear program."""
