"""Other packages' solvers behind the protocol, for `kincheck test --solver`."""
