-- Every note has codes, and the seed lists each of them.
with

notes as (
    {% for mart in ['crude_rates', 'adjusted_rates', 'smr', 'ypll', 'yll', 'life_expectancy', 'gaps'] %}
        select
            note,
            note_codes
        from {{ ref(mart) }}
        where {{ is_checked() }}
        {% if not loop.last %}union{% endif %}
    {% endfor %}
)

select *
from notes
where
    (note is null) != (note_codes is null)
    or not list_has_all((select list(code) from {{ ref('note_codes') }}), string_split(note_codes, ' '))
