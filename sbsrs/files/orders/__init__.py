"""From tables to an order history."""
