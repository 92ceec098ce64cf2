"""Questions about terms that need neither their text nor their propositions."""
