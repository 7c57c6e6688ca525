-- The population merged into its block's bands and pooled over its years. An incomplete band has no row.
with

facts as (select * from {{ ref('int_population_facts') }} where rows_agree),

placed as not materialized ({{ place_in_age_rows('facts', 'population') }})

select
    block_id,
    stratum_id,
    banding,
    age_from,
    sum(population) as population,
    sum(population_variance) as population_variance
from placed
where width < full_width
group by block_id, stratum_id, banding, age_from, full_width
having sum(width) = full_width
union all
-- Most rows fill their age row alone, and are spared the sum.
select
    block_id,
    stratum_id,
    banding,
    age_from,
    population,
    population_variance
from placed
where width = full_width
