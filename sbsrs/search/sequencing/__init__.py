"""In which order an aisle fetches its totes."""
