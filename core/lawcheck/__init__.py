"""Testing the stability laws of z0 and d against the records of a mast."""
