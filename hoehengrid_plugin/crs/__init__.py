"""What data declares about its coordinates, and the CRSs that we write."""
