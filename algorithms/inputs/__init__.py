"""Groups of parameters that several algorithms share, each with the function that reads it."""
