"""Inner loops over arrays, which numba compiles once there is enough work to repay it."""
