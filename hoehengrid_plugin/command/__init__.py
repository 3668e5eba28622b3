"""The `hoehengrid` command, and the function that it calls."""
