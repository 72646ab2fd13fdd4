"""The solver: from a request to a checked Result. The files here set a solve up and deliver it."""
