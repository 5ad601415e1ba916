"""The page of `kincheck serve`."""
