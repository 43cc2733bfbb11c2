"""Reading, screening and fitting mast records."""
