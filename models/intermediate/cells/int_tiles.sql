-- The bands that tile each series' ages: all that it has, less the spare ones.
{{ config(materialized='ephemeral') }}

select *
from {{ ref('int_fact_bands') }}
anti join {{ ref('int_spare_bands') }} using (kind, source_id, stratum_id, age_from, age_to)
