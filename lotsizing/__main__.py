"""`python -m lotsizing`."""

from lotsizing.cli import main

if __name__ == "__main__":
    main()
