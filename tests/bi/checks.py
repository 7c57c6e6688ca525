"""What must hold of the views in any warehouse."""

from lifegap import sql
from lifegap.warehouse import tables


def summed(built, dataset, columns, value="deaths"):
    query = f"select {columns}, sum({value}) from bi.deaths where dataset = ? group by all order by all"
    rows = built.query(query, [dataset]).itertuples(index=False, name=None)
    return {row[:-1] if row[2:] else row[0]: row[-1] for row in rows}


def assert_sound(built, without_counts=frozenset(), where="true"):
    """`where` chooses among the groups of a warehouse that is too large to be read whole."""
    with sql.connect(built.path, read_only=True) as con:
        dimensions = tables.dimensions(con)
        key, others = sql.identifiers(["dataset", *dimensions]), [name for name in dimensions if name != "period"]
        con.execute(
            f"""
            create temp table deaths as from bi.deaths;
            create temp table indicators as from bi.indicators where {where};
            create temp table counts as from crude_rates where {where}
            """
        )

        listed = dict(con.execute("select dataset, count(deaths_min) from deaths group by all").fetchall())
        assert set(listed) == set(sql.column(con, "select dataset from datasets"))
        assert {name for name, rows in listed.items() if not rows} == without_counts
        assert set(sql.column(con, "select dataset from deaths where note is not null")) == without_counts

        groups = f"select {key}, deaths_min, deaths_max from {{}} order by all"
        assert con.execute(groups.format("indicators")).fetchall() == con.execute(groups.format("counts")).fetchall()
        for name in dimensions:
            wrong = f"""
                select count(*) from indicators
                left join (select dataset, level as total from levels where is_total and dimension = ?) using (dataset)
                where "is_total_{name}" is distinct from ("{name}" = coalesce(total, 'All'))
            """
            assert sql.scalar(con, wrong, [name]) == 0, name

        # Each period's whole, which leaves out the territories. Rounded parts may be a little above it.
        apart = f"""
            select dataset, period, fewest, most, deaths_min, deaths_max from indicators join (
                select dataset, period, sum(deaths_min) as fewest,
                    if(count(deaths_max) = count(*), sum(deaths_max), 'inf') as most
                from deaths where area_parent is not null or is_total_area group by all
            ) using (dataset, period)
            where {" and ".join(f'"is_total_{name}"' for name in others)}
                and (fewest > deaths_max * 1.01 or most < deaths_min - 1e-3)
        """
        assert con.execute(apart).fetchall() == []

        larger = """
            with sums as (
                select dataset, period, sum(deaths_max) as most from deaths
                group by all having count(deaths_max) = count(*)
            )
            select distinct dataset, period from counts join sums using (dataset, period)
            where deaths_min > most + 1e-3
        """
        assert con.execute(larger).fetchall() == []

        overlapping = """
            with spans as (select distinct dataset, area, period, starts_on, ends_on from deaths)
            from spans as one join spans as other using (dataset, area)
            where one.period < other.period and one.starts_on <= other.ends_on and other.starts_on <= one.ends_on
        """
        assert con.execute(overlapping).fetchall() == []
