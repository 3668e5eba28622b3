"""Whole jobs, without QGIS."""
