"""Running the statements of `.lin` text."""
