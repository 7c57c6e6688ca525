-- Headers and labels are read as they are in a file.
select
    year,
    county,
    sex,
    age_group,
    sum(deaths) as deaths
from {{ ref('synthetic_counts') }}
group by all
