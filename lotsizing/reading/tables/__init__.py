"""The tables of demand, items and stock, read by the roles of their columns."""
