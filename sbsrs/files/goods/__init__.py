"""From a goods sheet to figures and rules."""
