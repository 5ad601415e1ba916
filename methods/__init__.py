"""Six float64 solvers, which share the description of a mechanism and nothing numerical."""
