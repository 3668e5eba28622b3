"""Folders of tiles."""
