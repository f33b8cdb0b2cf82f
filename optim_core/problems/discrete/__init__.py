"""Problems whose solutions are permutations or bit strings."""
