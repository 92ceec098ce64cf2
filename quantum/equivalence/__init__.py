"""Whether two programs that measure are the same operation. docs/same-operation.md argues it."""
