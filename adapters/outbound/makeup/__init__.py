"""A make-up plan as a document, as text and as a page."""
