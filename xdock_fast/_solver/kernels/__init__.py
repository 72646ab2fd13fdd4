"""The compiled inner loops work on arrays. They use no files, clocks, printing, allocation or other layer."""
