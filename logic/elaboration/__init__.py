"""From the terms that people write to core terms. Nothing here is trusted."""
