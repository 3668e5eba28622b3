"""Levelled lines and networks."""
