"""The panels of a hull: found in an FE mesh, joined into fewer, given a lid, and the slope of values on them."""
