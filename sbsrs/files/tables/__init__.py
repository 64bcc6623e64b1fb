"""The tables in a sheet, and the account of their rows."""
