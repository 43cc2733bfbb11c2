"""Land-cover classes: their tables, and their averages by sector round a station."""
