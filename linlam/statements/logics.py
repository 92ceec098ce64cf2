"""The names that `logic` may choose, and the dialect of each."""

from importlib import import_module

from linlam.statements.dialects.base import Dialect
from linlam.statements.reports import Settings
from logic.errors import Error
from logic.kernel.systems import SYSTEMS

DEFAULT = "LSupS"
# Each is imported only when a file asks for it.
_CLASSES = {
    **dict.fromkeys(SYSTEMS, ("claims", "ClaimingDialect")),
    "Lineal": ("dialects.lineal", "LinealDialect"),
    "Vectorial": ("dialects.vectorial", "VectorialDialect"),
    "GlobalState": ("dialects.global_state", "GlobalStateDialect"),
}
LOGICS = tuple(_CLASSES)


def dialect_for(logic: str, settings: Settings) -> Dialect:
    if logic not in _CLASSES:
        raise Error(f"there is no logic called {logic}", notes=[f"choose from {', '.join(LOGICS)}"])
    module, name = _CLASSES[logic]
    dialect: Dialect = getattr(import_module(f"{__package__}.{module}"), name)(logic, settings)
    return dialect
