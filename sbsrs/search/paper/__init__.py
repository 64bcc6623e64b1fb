"""The two-layer genetic algorithm of Lei et al. (2020), section 4."""
