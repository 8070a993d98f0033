"""One module a methodology, over the pieces they share."""
