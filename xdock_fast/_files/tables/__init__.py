"""Planners' tables: trucks in, work lists out."""
