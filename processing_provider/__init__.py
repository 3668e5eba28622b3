"""The Processing provider: one thin file an algorithm, over what they share."""
