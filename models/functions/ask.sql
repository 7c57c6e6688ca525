-- The stored function ask().
-- depends_on: {{ ref('smoothed_rates') }} {{ ref('smoothed_life_expectancy') }} {{ ref('predicted_deaths') }}
{{ depend_on_every_fact() }}
{{ store_ask() }}
