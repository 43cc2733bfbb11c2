"""One reader for mast files of any layout. `read.read_records` and `read.read_profiles` are its entrances."""
