"""Whole conversions, for every front end."""
