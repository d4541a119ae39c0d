"""The `moga` command."""

import os
import sys
from collections.abc import Sequence

from moga_core.cli.arguments import parsed
from moga_core.errors import InputError


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # A console's code page may lack a name's letters.
    arguments, rest = parsed(sys.argv[1:] if argv is None else argv)
    try:
        if arguments.command == "app":
            from moga_core.cli.dashboard import start

            return start(rest)
        arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        print(f"moga: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0
