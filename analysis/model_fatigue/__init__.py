"""Spectral fatigue of a whole FE model: unit-wave loads on a reduced basis, and damage from their stresses."""
