"""One file an algorithm.

QGIS imports all of them when it starts, so each imports numpy and the workflows inside `execute`.
"""
