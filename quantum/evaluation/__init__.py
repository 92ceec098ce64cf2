"""The quick way to the outcomes that `logic.steps.call_by_value` defines."""
