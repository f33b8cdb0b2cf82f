"""What every other part may use: options, wording, warnings, the version."""
