"""The quick way to the outcomes that `quantum.stepping` defines."""
