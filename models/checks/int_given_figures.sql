-- The input's own deaths and populations in their block's bands, before any roll-up.
{{ config(materialized='ephemeral') }}

select
    'deaths' as kind,
    block_id,
    stratum_id,
    age_from,
    deaths_min as low,
    deaths_max as high
from {{ ref('int_banded_deaths') }}
where banding = 'shared' and deaths_min is not null and substitute_population is null
union all
select
    'population' as kind,
    block_id,
    stratum_id,
    age_from,
    population as low,
    population as high
from {{ ref('int_banded_population') }}
where banding = 'shared'
