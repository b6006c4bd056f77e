"""The app of `lotsizing serve`. `data/` keeps the shop's rows, `worker.py` plans, and `views/` shows both."""
