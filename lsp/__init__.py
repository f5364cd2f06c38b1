"""A language server for rule files. Only `server` needs pygls."""
