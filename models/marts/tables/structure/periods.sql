-- Each dataset's periods, with their dates and their length.
{{ config(alias=clear_of_the_users_models('periods')) }}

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
