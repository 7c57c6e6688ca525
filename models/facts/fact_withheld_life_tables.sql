-- The periods that have no life table whatever their counts, which the SQL function life_expectancy() heeds too.
select distinct on (dataset, period)
    dataset,
    period,
    cause,
    life_table_problem.codes,
    life_table_problem.words
from {{ ref('fact_blocks') }}
where cause = 'All' and life_table_problem is not null
order by dataset, period, age_group_position
