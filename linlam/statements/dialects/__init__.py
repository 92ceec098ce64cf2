"""What the statements of a `.lin` file mean in each calculus."""
