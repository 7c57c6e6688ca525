-- tenure becomes a further dimension, with a column in each of lifegap's marts.
select
    year,
    tenure,
    age_group,
    sum(deaths) as deaths,
    sum(residents) as population
from {{ ref('synthetic_counts') }}
group by all
