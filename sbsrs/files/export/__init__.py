"""The workbooks that the planner takes away."""
