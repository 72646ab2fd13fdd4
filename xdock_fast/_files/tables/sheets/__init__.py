"""Files of rows and cells, whatever they hold: text and workbooks, their headers, and their values."""
