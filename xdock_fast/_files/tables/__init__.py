"""This package reads planners' tables of trucks, and writes their work lists."""
