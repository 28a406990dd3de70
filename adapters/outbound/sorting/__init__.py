"""A sorting plan as a document, as text and as a page, and plans read back."""
