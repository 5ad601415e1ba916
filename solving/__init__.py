"""From a problem to its assemblies, poses and whole motions, by the oracle or by a method."""
