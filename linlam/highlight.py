"""The Pygments lexer for `.lin` files."""

from pygments.lexer import RegexLexer, bygroups, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text

from logic.scalars.functions import FUNCTIONS
from logic.support.names import ABBREVIATIONS, FORMS, NAME, STATEMENTS
from logic.syntax.tokens import DELTA

__all__ = ["LinLexer"]

# In the terminal's own palette, so that they suit a light background as well as a dark one.
COLOURS = {
    Comment: "brightblack",
    Keyword: "magenta",
    Keyword.Type: "green",
    Name.Builtin: "magenta",
    Name.Class: "green",
    Name.Constant: "cyan",
    Name.Decorator: "red",
    Number: "cyan",
    String: "cyan",
}
_KEYWORD_AND_NAME = {
    kind: bygroups(Keyword, Text.Whitespace, kind)  # type: ignore[no-untyped-call]
    for kind in (Name.Function, Name.Namespace)
}
_END = r"(?![^\Wλ]|['′])"
_BOUND = rf" *{NAME}(?: +{NAME}){{,20}} *\.(?![*⋆★])"
_SIZE = r"(?:\s*[0-9]+|[₀-₉]+|(?= *\(| +[a-z]))"


class LinLexer(RegexLexer):
    """Proofs in the logics of linlam, in ASCII or in the paper's notation."""

    name = "linlam"
    aliases = ["lin", "linlam"]  # noqa: RUF012
    filenames = ["*.lin"]  # noqa: RUF012
    mimetypes = ["text/x-linlam"]  # noqa: RUF012

    tokens = {  # noqa: RUF012
        "root": [
            (r"\s+", Text.Whitespace),
            (r"#[^\n\r\u2028\u2029]*", Comment.Single),
            (r'"[^"\n]*"', String),
            (rf"(def)(\s+)({NAME})", _KEYWORD_AND_NAME[Name.Function]),
            (rf"(logic|import)([ \t]+)({NAME})", _KEYWORD_AND_NAME[Name.Namespace]),
            (words(sorted(STATEMENTS), suffix=_END), Keyword),
            (r"/\\|[\\λ∀]", Keyword),
            (rf"Λ(?={_BOUND})", Keyword),
            # These bind only before a name and a dot, and are ordinary names elsewhere.
            (rf"(?:(?:nu|rho|forall){_END}|[νρ])(?={_BOUND})", Keyword),
            (rf"for(?=\s+{NAME}\s+in{_END})", Keyword),
            (rf"(?<=[\w)] )by(?= +-?[0-9]+\s*(?:[,)\]>]|for{_END}))", Keyword),
            (rf"\.\.|\^dagger{_END}", Operator),
            (words(("let", "in"), suffix=_END), Keyword),
            (DELTA, Name.Builtin),
            (words(sorted(FORMS), suffix=_END), Name.Builtin),
            (words([*ABBREVIATIONS, *FUNCTIONS], suffix=r"(?=\s*\()"), Name.Builtin),
            (r"[|∣][-+01−]+[>⟩\u232a\u3009]", String.Symbol),
            (rf"\?(?:{NAME})?", Name.Decorator),
            (
                rf"(?:Top|Bot){_END}|(?:Q|Vec|𝒬){_SIZE}|[⊤⊥]|<>|⟨⟩",
                Keyword.Type,
            ),
            (r"[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?(?:(?:fi|f|i)(?!\w))?", Number),
            (rf"(?:pi|π|i){_END}", Name.Constant),
            (r"\.[*⋆★]|[⋆★]", Number),
            (rf"-o{_END}|->|=>|\|-|[=!]=", Operator),
            (rf"(?=[A-Z]){NAME}", Name.Class),
            (NAME, Name),
            (r"[-+*/^&|@=!~≈≉∧∨⊕⊙⊢≠≡⇒⊸→⟹−×∗·∙•√⊗∘◦○†◇⋄]", Operator),
            (r"[.,:;()<>\[\]{}⟨⟩]", Punctuation),
            # Saying what is wrong is the checker's job, and Sphinx drops a block with an error.
            (r".", Text),
        ]
    }
