"""This package reads and writes rows and cells, whatever they hold: text, workbooks, headers and values."""
