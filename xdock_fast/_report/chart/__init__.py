"""The figures, drawn with Plotly."""
