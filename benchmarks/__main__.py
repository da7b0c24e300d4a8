"""`python -m benchmarks` runs every measure and rewrites the docs' figures. Name some to print only those."""

import os
import sys

from benchmarks import report
from benchmarks.measures import MEASURES
from benchmarks.servers import LOAD_CORE, SERVER_CORE
from nutikas_live.server.process import raise_open_file_limit

names = sys.argv[1:]
if unknown := set(names) - set(MEASURES):
    sys.exit(f"No measure is called {', '.join(unknown)}. Choose from: {', '.join(MEASURES)}")
if LOAD_CORE == SERVER_CORE or raise_open_file_limit() < 13_000:
    sys.exit("The benchmarks need two cores and 13,000 open files.")
os.sched_setaffinity(0, {LOAD_CORE})

rows, curves = {}, {}
for name in names or MEASURES:
    print(name, flush=True)
    rows[name] = MEASURES[name](curves)
    print(*(f"  {row[1]}" for row in rows[name]), sep="\n", flush=True)
print(report.table(row for own in rows.values() for row in own))
if not names:
    report.write(rows, curves)
