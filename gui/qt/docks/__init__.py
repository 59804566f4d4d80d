"""The panels around the sphere. They edit the document and show its result."""
