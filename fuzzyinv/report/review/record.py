def record(*a): return {}
