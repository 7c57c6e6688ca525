-- A mart holds totals beside their parts, so every dimension is filtered or selected.
select
    period,
    tenure,
    reference,
    life_expectancy_gap
from {{ ref('lifegap', 'gaps') }}
where dataset = 'housing' and dimension = 'tenure' and standard = 'us2000'
