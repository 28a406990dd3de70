"""What numba lacks for this search: structs passed by pointer, SIMD, atomics and a safe cache. See docs/native.md."""
