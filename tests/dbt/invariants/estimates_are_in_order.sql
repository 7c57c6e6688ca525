-- An estimate lies within its range, and that within its interval. A missing one has a note.
with

estimates as (
    {% for mart, figure, limits in [
        ('crude_rates', 'rate', 'ci'), ('adjusted_rates', 'rate', 'ci'), ('smr', 'smr', 'ci'),
        ('ypll', 'adjusted_rate', 'adjusted_rate_ci'), ('yll', 'adjusted_rate', 'adjusted_rate_ci'),
        ('life_expectancy', 'years', 'ci'),
    ] %}
        select
            '{{ mart }}' as mart,
            {{ group_columns() }},
            {{ figure }} as estimate,
            {{ figure }}_min as low,
            {{ figure }}_max as high,
            {{ limits }}_lower as lower_limit,
            {{ limits }}_upper as upper_limit,
            note
        from {{ ref(mart) }}
        where {{ is_checked() }}
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
)

select *
from estimates
where
    not list_bool_and([
        coalesce(lower_limit >= 0, true),
        coalesce(lower_limit <= low * (1 + 1e-9), true),
        coalesce(low <= estimate * (1 + 1e-9), true),
        coalesce(estimate <= high * (1 + 1e-9), true),
        coalesce(high <= upper_limit * (1 + 1e-9), true),
        coalesce(isfinite(estimate), note is not null),
        coalesce(isfinite(upper_limit), true)
    ])
