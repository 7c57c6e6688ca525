"""A user's program, written against the release. It changes the warehouse that it is given."""

import sys

import pandas as pd

import lifegap

warehouse = lifegap.Warehouse(sys.argv[1])
print(warehouse.datasets())
ranks = warehouse.table("area_ranks", dataset="districts").query("measure == 'adjusted_rate' and setting == 'All'")
print(ranks[["area", "value"]].round(6).to_numpy().tolist())

synthetic = pd.DataFrame(
    {"age": ["0-44", "45-64", "65+"], "deaths": [40, 90, 420], "population": [52000, 21000, 9000]},
)
warehouse = lifegap.build(synthetic, db=sys.argv[1], dataset="town", age_groups=["0-64"], synthetic=True)
print(warehouse.datasets())
print(warehouse.table("adjusted_rates", "town")[["age_group", "tenure", "rate"]].round(6).to_numpy().tolist())
print(warehouse.query("select count(*) as n from regional_rates where dataset = ?", ["registry"]).n.tolist())
try:
    warehouse.table("rates")
except lifegap.LifegapError:
    print("refused")
