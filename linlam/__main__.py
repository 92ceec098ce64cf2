import sys
from importlib import import_module

from linlam.neighbours import take_names

take_names()  # python -m puts the current folder first on the path
sys.exit(import_module("linlam.cli").main())
