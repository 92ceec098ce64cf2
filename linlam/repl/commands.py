"""The names of the REPL's commands, and its help."""

from typing import NamedTuple

from linlam.terminal import Screen
from logic.errors import ParseError
from logic.syntax.tokens import WORD, Tokens


class Command(NamedTuple):
    argument: str
    summary: str


# A shortened name stands for the first command that starts with it.
COMMANDS = {
    "type": Command("TERM", "the proposition that it proves"),
    "matrix": Command("TERM", "its matrix, and whether that is unitary"),
    "trace": Command("TERM", "each step to its normal form"),
    "gates": Command("TERM", "the state of a circuit after each gate"),
    "tree": Command("TERM", "its derivation"),
    "step": Command("TERM", "reduce it by hand: a number then chooses a redex"),
    "back": Command("", "take back the last step"),
    "prove": Command("PROP", "search for a proof of it"),
    "load": Command("FILE", "the definitions of a .lin file, or of a library such as gates"),
    "names": Command("", "what has been defined"),
    "save": Command("FILE", "write the definitions as .lin, or the last figure as .tex or .html"),
    "unicode": Command("", "switch between ASCII and the paper's notation"),
    "kets": Command("", "switch between vectors and sums of kets"),
    "help": Command("", "this text"),
    "quit": Command("", "leave"),
}
_EXAMPLES = {
    r"(\x. <x, 2 * x>) 3.*": "a term is checked and evaluated",
    "def h = matrix(1, 1; 1, -1)": "also type, scalar, real, import and logic",
    "assert h <1.*, 0.*> == <1.*, 1.*>": "also check, reject and eval",
    r"\p. <?left, fst(p, x. x)>": "a hole shows what is left to prove",
}
_KEYS = (
    "An unfinished entry goes on in the next line; Alt-Enter starts one anyway.",
    r"Tab completes a name, and turns \lambda, \odot, \top, \to and the like into symbols.",
    "Up and Ctrl-R search the history. Ctrl-C interrupts, and Ctrl-D leaves.",
)


def full_name(word: str) -> str | None:
    word = {"?": "help", "exit": "quit"}.get(word, word)
    return next((name for name in COMMANDS if name.startswith(word)), None)


def read_command(tokens: Tokens) -> str:
    """The full name of the command that the tokens start with."""
    word, tokens.at = tokens.text(1), 2
    if name := full_name(word):
        return name
    notes = [f"the commands are {', '.join(f':{name}' for name in COMMANDS)}"]
    raise ParseError(f"there is no command :{word}", (tokens.span(0, 1), ""), notes=notes)


def slips(tokens: Tokens) -> list[str]:
    """Help for an entry that failed, if it looks like a command or a definition."""
    word = tokens.text(0)
    if tokens.kinds[:2] == [WORD, "="]:
        return [f"a definition starts with def: def {word} = ..."]
    if tokens.kinds[0] == WORD and word in (*COMMANDS, "exit") and tokens.kinds[1] != "(":
        return [f"a command starts with a colon, as in :{full_name(word)}"]
    return []


def help_text(screen: Screen) -> str:
    column = max(map(len, _EXAMPLES)) + 2
    lines = [screen.paint("Terms and statements", "bold")]
    lines += [f"  {screen.code(code.ljust(column))}{what}" for code, what in _EXAMPLES.items()]
    lines += ["", screen.paint("Commands", "bold") + ", which may be shortened"]
    lines += [f"  {f':{name} {needs}':14}{what}" for name, (needs, what) in COMMANDS.items()]
    if screen.is_terminal:
        lines += ["", screen.paint("Keys", "bold"), *(f"  {line}" for line in _KEYS)]
    return "\n".join(lines)
