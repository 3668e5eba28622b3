"""Reading the layers of QGIS."""
