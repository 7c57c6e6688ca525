"""python -m audit WAREHOUSE EXPORT_FOLDER... Exits with 1 if any small count is pinned, or on any fault."""

import argparse
from pathlib import Path

from audit import bands, counts, places, report, tables
from lifegap import sql
from lifegap.warehouse.current import open_current

parser = argparse.ArgumentParser(description="Tries to work out a dataset's small counts from its Parquet exports.")
parser.add_argument("warehouse", type=Path)
parser.add_argument("exports", type=Path, nargs="+", metavar="export", help="earlier releases first")
parser.add_argument("--dataset", help="default: the first")
parser.add_argument("--period", help="of the counts by age (default: the middle one)")
parser.add_argument("--sample", type=int, default=300, help="how many counts by age to try (default: 300)")
parser.add_argument("--report", type=Path, help="a report's file or folder, written with the last export")
parser.add_argument("--tables", type=Path, help="finished tables as a workbook, written with the last export")
parser.add_argument("--chapter", type=Path, help="the annual chapter in Word, written with the last export")
args = parser.parse_args()
last = args.exports[-1]
with open_current(args.warehouse) as con:
    dataset = args.dataset or sql.scalar(con, "select min(dataset) from datasets")
    print(by_sums := counts.audit(con, dataset, args.exports), flush=True)
    print(by_age := bands.audit(con, dataset, last, args.period, args.sample), flush=True)
found = places.faults(args.warehouse, last)
found += report.faults(args.report, last) if args.report else []
found += tables.faults(args.tables, last) if args.tables else []
found += tables.unsupported(args.chapter) if args.chapter else []
print(*found or ["The ranks, the smoothed rates and the other files hold nothing that the export lacks."], sep="\n")
raise SystemExit(bool(by_sums.pinned or by_age.pinned or by_age.undecided or found))
