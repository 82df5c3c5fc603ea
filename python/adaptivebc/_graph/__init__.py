"""A graph once it has been read. Readers make these classes, and measures take them."""
