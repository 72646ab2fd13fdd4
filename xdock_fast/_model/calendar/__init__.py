"""This package lays a dock's daily rules out on the days that an instance needs."""
