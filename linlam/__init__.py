"""The application: `.lin` files, the command line and the workbench."""

__version__ = "0.1.0"
