"""The rows of shop.db, and how they become a `Shop` and a folder. Import these only once a database is open."""
