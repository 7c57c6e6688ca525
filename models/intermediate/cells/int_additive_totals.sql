-- The datasets whose published totals over ages are taken to hold no deaths of unknown age that have no row: those that
-- list unknown ages or have totals that equal their bands, unless some total is more than its bands can hold.
with

groups as (
    select
        *,
        is_published and bands > 1 and summed_min = summed_max and deaths_min = deaths_max and summed_min > 0
            as is_checked
    from {{ ref('int_groups') }}
    where not is_from_months
)

select dataset_id
from groups
group by dataset_id
having
    (bool_or(unaged_max is not null) or bool_or(is_checked))
    and bool_or(is_published and deaths_min > summed_max + 1e-6) is not true
