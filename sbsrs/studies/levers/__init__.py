"""What would help most: single changes to a site, each measured against the site as it is today."""
