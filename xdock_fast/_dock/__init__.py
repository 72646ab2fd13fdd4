"""The problem and its plans as the engine sees them: arrays, cut and joined. Uses `_kernels` and `_model`."""
