"""What is kept under SBSRS_HOME: saved runs, cached results and remembered columns."""
