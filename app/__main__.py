"""`python -m kincheck`."""

from kincheck.cli import main

if __name__ == "__main__":
    main()
