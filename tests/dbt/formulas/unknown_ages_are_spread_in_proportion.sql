-- depends_on: {{ ref('stg_datasets') }}
{{ only_in_own_project() }}
-- 10 deaths of unknown age beside 30 and 10 of known age make those 37.5 and 12.5, and raise their variances alike.
with

counted as (
    select
        [formula.bare_cell(0, 65, 30, 30, 1e4, null, 1), formula.bare_cell(65, 999, 10, 10, 1e3, null, 1)] as cells,
        formula.bare_cell(formula.unknown_age(), 0, 10, 10, null, null, 1) as unaged,
        formula.spread_factors(unaged, cells) as spread
)

select *
from ({{ with_unknown_ages_spread('counted') }})
where
    [cells[1].deaths_min, cells[2].deaths_max, cells[1].death_weight] is distinct from [37.5, 12.5, 1.25]
    or unaged is not null
