"""Users' files to checked data."""
