"""One module for each format, with `write(path, job, size)`. `gui.export.formats` lists them."""
