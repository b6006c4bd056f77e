"""What one cell can say: numbers, dates, periods, units, and the keys of an instance."""
