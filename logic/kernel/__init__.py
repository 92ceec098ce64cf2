"""The trusted rule book: propositions, terms, the typing rules and the one-step rules."""
