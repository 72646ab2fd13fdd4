"""This package simulates days that do not go to plan, and chooses a policy for them."""
