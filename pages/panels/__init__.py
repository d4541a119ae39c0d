"""Parts of single pages, kept apart so that each page stays short."""
