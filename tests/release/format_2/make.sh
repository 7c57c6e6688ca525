#!/bin/sh
# Makes the warehouse and recorded/ with the release. $1 is its checkout, and `python` has its dependencies.
set -eu
release=$(cd "$1" && pwd) && here=$(cd "$(dirname "$0")" && pwd) && work=$(mktemp -d)
export PYTHONPATH="$release/python"
mkdir -p "$here/recorded" && cd "$work"

python -m lifegap build > /dev/null
python "$here/../interface.py" lifegap.duckdb "$release" > "$here/recorded/interface.txt"
python -m lifegap remove connecticut_ypll ohio_by_sex ohio_by_race connecticut synthetic_groups synthetic_years
# The file still holds the bytes of the removed rows, which would triple its compressed size.
mv lifegap.duckdb examples.duckdb
python - <<'END'
import duckdb
with duckdb.connect(config={"storage_compatibility_version": "v1.0.0"}) as con:
    con.execute("attach 'examples.duckdb'; attach 'lifegap.duckdb'; copy from database examples to lifegap")
END

cp -R "$here/inputs" "$here/lifegap.yml" .
python -m lifegap build
python -c 'import sys, duckdb; duckdb.connect("lifegap.duckdb").execute(sys.stdin.read()).close()' < "$here/own.sql"
xz -9e --stdout lifegap.duckdb > "$here/lifegap.duckdb.xz"

python -c '
import sys, lifegap
for query in sys.stdin.read().split(";"):
    print(lifegap.Warehouse().query(query).to_csv(index=False))
' < "$here/program.sql" > "$here/recorded/program.sql.txt"
python "$here/program.py" lifegap.duckdb > "$here/recorded/program.py.txt"
