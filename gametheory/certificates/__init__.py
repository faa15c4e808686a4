"""Certificates: their data, and the checker."""
