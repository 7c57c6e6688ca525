-- The cells of every group, and of every rebanded one.
{{ config(materialized='ephemeral') }}

select * from {{ ref('int_cells') }}
union all by name
select * from {{ ref('int_rebanded_cells') }}
