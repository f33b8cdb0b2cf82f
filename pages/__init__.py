"""One module a page. Folders that start with `_` hold the parts of pages."""
