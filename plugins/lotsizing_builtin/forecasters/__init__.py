"""Forecasters: each turns past sales into scenarios of demand."""
