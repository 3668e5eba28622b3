"""Vector layers, whoever reads and writes them."""
