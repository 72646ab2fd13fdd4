"""From a table with a row for each truck to an instance."""
