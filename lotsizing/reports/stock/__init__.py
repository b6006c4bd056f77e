"""The books of a shop, and its count sheet, in each medium."""
