"""What a user can choose for a conversion, defined once for every front end. No numpy."""
