"""Made-up inputs, for the commands without a file and for the templates."""

from pathlib import Path

ROSES, SALES, ITEMS, STOCK = (
    Path(__file__).parent / name for name in ("roses.json", "sales.csv", "items.csv", "stock.csv")
)
