"""This package costs a user's own sequences and priorities on the board."""
