"""One file for each screen. A view fetches, saves and renders, and never plans."""
