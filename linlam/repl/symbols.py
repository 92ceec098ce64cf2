"""The paper's symbols by name: a backslash, the name and Tab type one."""

import unicodedata

SYMBOLS = {
    "lambda": "λ",
    "Lambda": "Λ",
    "forall": "∀",
    "odot": "⊙",
    "sup": "⊙",
    "top": "⊤",
    "bot": "⊥",
    "wedge": "∧",
    "and": "∧",
    "vee": "∨",
    "or": "∨",
    "oplus": "⊕",
    "otimes": "⊗",
    "Rightarrow": "⇒",
    "to": "⇒",
    "multimap": "⊸",
    "vdash": "⊢",
    "langle": "⟨",
    "rangle": "⟩",
    "bullet": "•",
    "star": "⋆",
    "times": "×",
    "sqrt": "√",
    "neq": "≠",
    "approx": "≈",
    "diamond": "◇",
    "Q": "𝒬",
    **{unicodedata.name(letter).split()[-1].lower(): letter for letter in "αβγδεθμπρστφχψω"},
}
