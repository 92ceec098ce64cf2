"""The quick way to the outcomes that `logic.call_by_value` defines."""
