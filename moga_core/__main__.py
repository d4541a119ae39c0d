import sys

from moga_core.cli import main

sys.exit(main())
