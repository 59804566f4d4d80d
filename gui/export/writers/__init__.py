"""One module for each format, with `write(path, subject, size)`. `gui.export.formats` lists them."""
