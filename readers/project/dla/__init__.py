"""A project's [dla] section."""
