"""What permutations and bit strings share."""
