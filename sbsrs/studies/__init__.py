"""Questions answered with one or many searches."""
