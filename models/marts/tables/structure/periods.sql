-- Each dataset's periods, with their dates and their length.
with

periods as (select * from {{ ref('int_periods') }})

select
    dataset,
    period,
    starts_on,
    ends_on,
    years,
    is_partial,
    kind,
    is_from_months,
    years_per_person
from periods
