"""The console's pages for cards."""
