select
    year,
    county,
    sex,
    age_group,
    sum(residents) as population
from {{ ref('synthetic_counts') }}
group by all
