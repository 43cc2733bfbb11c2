"""Input files for dispersion and wind models, one module for each format."""
