"""A mart that is a view gives the same rows however it is reached."""

import duckdb
import pandas as pd
import pytest

from lifegap.catalogue.marts import MARTS

# Between them, these name each kind of label. A comparison's other side is never among the chosen groups.
FILTERS = [
    "dataset = 'synthetic_years' and period in ('2018', '2012-2019') and cause in ('All', 'Cancer')"
    " and race_ethnicity in ('All', 'Non-Hispanic Black')",
    "dataset = 'synthetic_groups' and sex = 'Female' and education in ('All', 'University degree')",
    "dataset = 'synthetic_censored' and area != 'All' and race_ethnicity != 'Non-Hispanic White'",
]


@pytest.fixture(scope="module")
def attached(example_views, examples):
    """Another database is the current one."""
    with duckdb.connect() as con:
        con.execute(
            f"attach '{example_views.path}' as views (read_only); attach '{examples.path}' as whole (read_only)"
        )
        yield con


def test_a_filtered_view_of_an_attached_warehouse_has_the_rows_of_the_whole(attached):
    listed = attached.sql("select view_name from duckdb_views() where database_name = 'views' and schema_name = 'main'")
    names = [name for (name,) in listed.fetchall() if MARTS[name].of_group]
    assert {"cells", "adjusted_rates", "gaps", "trends", "leading_causes"} < set(names)
    for name in names:
        rows = 0
        for where in FILTERS:
            query = f"from {{}}.{name} where {where} order by all"
            found, expected = (attached.sql(query.format(database)).df() for database in ("views", "whole"))
            pd.testing.assert_frame_equal(found, expected, rtol=1e-9, obj=f"{name} where {where}")
            rows += len(found)
        assert rows or name in ("infant_mortality", "maternal_mortality"), name


@pytest.mark.parametrize("view", ["deaths", "indicators"])
def test_the_views_for_bi_tools_read_when_attached(attached, view):
    """Connecticut's example has 87,868 deaths."""
    query = f"select sum(deaths) from views.bi.{view} where dataset = 'connecticut' and race_ethnicity != 'All'"
    assert attached.sql(query).fetchall() == [(87_868,)]
