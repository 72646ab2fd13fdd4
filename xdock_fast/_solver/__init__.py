"""The solver turns a request into a checked Result. The files here set a solve up and deliver it."""
