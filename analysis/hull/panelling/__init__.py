"""The panels of a hull: found in an FE mesh, joined into fewer, and the slope of values across them."""
