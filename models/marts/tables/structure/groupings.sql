-- The areas that each level of a grouping is the sum of.
select
    dataset,
    dimension,
    level,
    area
from {{ ref('int_grouping_members') }}
