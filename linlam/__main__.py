import sys

from linlam.cli import main

sys.exit(main())
