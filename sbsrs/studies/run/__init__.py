"""One run: from a request to a result, with its baseline and its proof on unseen days."""
