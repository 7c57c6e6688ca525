-- The periods that a question can name.
with

periods as (select * from {{ ref('int_periods') }}),

pairs as (select * from {{ ref('int_period_pairs') }} where is_previous)

select
    own.dataset,
    own.period,
    own.starts_on,
    own.ends_on,
    own.is_partial,
    own.is_from_months,
    own.death_periods,
    pairs.reference_period as previous_period,
    own.population_periods is not null as has_population,
    regexp_full_match(own.period, '\d{4}') as is_year,
    -- The total over all periods holds the others, although it has no dates.
    count(others.period) > 0 as holds_others,
    count(others.period) filter (where not others.is_from_months) > 0 as holds_given
from periods as own
left join pairs on own.dataset_id = pairs.dataset_id and own.period = pairs.period
left join periods as others
    on
        own.dataset = others.dataset and own.period != others.period
        and (own.period = 'All' or (own.starts_on <= others.starts_on and own.ends_on >= others.ends_on))
        -- A year that has only begun does not lie within its months.
        and (others.is_from_months or not own.is_from_months or others.kind = 'month')
group by all
