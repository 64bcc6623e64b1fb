"""Where holdings may stand: the layout, its constraints, starting plans, and today's rack."""
