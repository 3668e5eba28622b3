"""What data says of its heights, and our marks."""
