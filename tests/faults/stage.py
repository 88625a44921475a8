"""`pensions`, with an accident at an exact point: `python stage.py EVENT PATH NTH ACCIDENT ARGUMENT…`.

EVENT is one of Python's audit events and PATH a pattern for the file that it concerns. The event `table`
comes just before a table is made.
"""

import os
import re
import signal
import sys
from pathlib import Path

from pension_warehouse.cli import main

event, pattern, nth, accident = sys.argv[1:5]
del sys.argv[1:5]
seen = 0


def watch(name, arguments):
    global seen
    if name == event and re.search(pattern, str(arguments[0])) and (seen := seen + 1) == int(nth):
        if accident == "append":
            with Path(arguments[0]).open("a") as file:
                file.write("\nlate,USA,2020-12-31,USD,1000,7%,800")
        else:
            os.kill(os.getpid(), getattr(signal, accident))


if event == "table":
    from pension_warehouse.warehouse.build.builder import Build

    make = Build.make
    Build.make = lambda build, name: (sys.audit("table", name), make(build, name))

sys.addaudithook(watch)
main()
