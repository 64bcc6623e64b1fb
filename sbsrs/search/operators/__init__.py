"""The operators on the group coding (Figure 5), which both genetic searches use."""
