"""A project's [fatigue] section, where the stresses come from unit-wave loads on its FE model."""
