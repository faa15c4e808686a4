"""Games in spreadsheets: CSV, TSV and xlsx, as a matrix or as a long table."""
