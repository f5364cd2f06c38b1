"""The functions behind the public names: one module a command."""
