"""From today's rack to a plan: the steps, their order, and what stopping part-way saves."""
