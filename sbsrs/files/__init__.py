"""Reading exports, writing workbooks, keeping runs."""
