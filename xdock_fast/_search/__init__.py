"""Python drivers for the kernels: they own the clock, the threads and the best plan."""
