-- The periods that a question can name.
with

periods as (select * from {{ ref('int_periods') }})

select
    own.dataset,
    own.period,
    own.starts_on,
    own.ends_on,
    own.is_partial,
    own.death_periods,
    own.population_periods is not null as has_population,
    regexp_full_match(own.period, '\d{4}') as is_year,
    -- The total over all periods holds the others, although it has no dates.
    exists(
        select 1 from periods as others
        where
            own.dataset = others.dataset and own.period != others.period
            and (own.period = 'All' or (own.starts_on <= others.starts_on and own.ends_on >= others.ends_on))
    ) as holds_others
from periods as own
