"""The server behind the browser page."""
