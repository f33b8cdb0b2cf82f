"""Many runs: problems by variants by repeats."""
