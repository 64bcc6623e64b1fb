"""The warehouse as frozen dataclasses that check themselves."""
