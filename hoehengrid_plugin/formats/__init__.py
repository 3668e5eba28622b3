"""Files in and out, through GDAL or as text. No QGIS."""
