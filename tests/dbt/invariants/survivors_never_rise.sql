select *
from {{ ref('life_tables') }}
where {{ is_checked() }}
qualify
    qx not between 0 and 1
    or person_years < 0
    -- A band with no deaths leaves them as they were, to within rounding.
    or survivors / (1 + 1e-12) > lag(survivors) over (partition by {{ group_columns() }} order by age_from)
