"""Compiled inner loops: arrays in, arrays out. No files, clocks, printing or allocation, and no other layer."""
