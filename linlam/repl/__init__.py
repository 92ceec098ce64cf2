"""The REPL. Its interpreter also runs piped input and notebook cells. Nothing is public."""
