"""Text files, workbooks and JSON, as grids and documents that have no meaning yet."""
