"""Running many cases: workers, counts and saved failures."""
