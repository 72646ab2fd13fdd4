"""This package draws the figures, with Plotly."""
