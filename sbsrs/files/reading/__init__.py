"""From sheets to orders, goods, plans and sites."""
