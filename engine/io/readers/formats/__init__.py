"""The file formats. To add one, write a module with a `FORMAT` record and list it here."""

from engine.io.readers.formats import delimited, geojson, unsupported, xlsx

# In the order in which they are tried. Delimited text takes whatever is left.
FORMATS = (xlsx.FORMAT, unsupported.FORMAT, geojson.FORMAT, delimited.FORMAT)
DATA_PATTERNS = " ".join(dict.fromkeys(f"*{suffix}" for each in FORMATS[::-1] for suffix in each.suffixes))
