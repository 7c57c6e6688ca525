-- The areas that each level of a grouping is the sum of.
{{ config(alias=clear_of_the_users_models('groupings')) }}

select
    dataset,
    dimension,
    level,
    area
from {{ ref('int_grouping_members') }}
