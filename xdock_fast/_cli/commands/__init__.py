"""Each command has one file here."""
