"""Wind profiles: fitting them to records from several levels, and predicting them from a sector table."""
