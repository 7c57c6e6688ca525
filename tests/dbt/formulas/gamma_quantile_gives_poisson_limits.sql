-- depends_on: {{ ref('stg_datasets') }}
{{ only_in_own_project() }}
-- Garwood's exact 95% limits of a Poisson count, as tabled to four decimals.
with

tabled (deaths, lower_limit, upper_limit) as (
    values (0, 0, 3.6889), (1, 0.0253, 5.5716), (5, 1.6235, 11.6683), (10, 4.7954, 18.3904), (50, 37.1110, 65.9188)
)

select *
from tabled
where
    round(gamma_quantile(0.025, deaths) - lower_limit, 4) is distinct from 0
    or round(gamma_quantile(0.975, deaths + 1) - upper_limit, 4) is distinct from 0
