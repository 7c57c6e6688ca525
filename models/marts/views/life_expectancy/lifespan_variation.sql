-- The spread of the ages at death in each group's life table, from its first age and from 65.
with

groups as ({{ with_cells(all_groups("blocks.cause = 'All' and blocks.age_group is null")) }}),

spans as (
    select
        {{ labels() }},
        caveat,
        has_counts,
        z,
        cells as all_cells,
        life_table as whole_table,
        unnest([age_from, 65]) as age_from,
        unnest([life, life_from_65]) as span
    from ({{ with_life_expectancy('groups') }})
),

lives as (
    select
        * exclude (all_cells, whole_table, span),
        span as life,
        list_filter(all_cells, lambda c: c.age_from >= age_from) as cells,
        list_filter(whole_table, lambda r: r.age_from >= age_from) as life_table,
        list_bool_or([c.deaths_min < c.deaths_max for c in cells]) as has_hidden
    from spans
    where span is not null
),

noted as (
    select
        *,
        [s.figure.note for s in spreads] as notes
    from ({{ with_lifespan_variation('lives') }})
),

merged as (
    select
        *,
        say.also(say.each_once(notes), spread_note) as remark
    from noted
)

select
    {{ shown_labels() }},
    age_from,
    {% for name in lifespan_statistics() -%}
        {{ figure_columns('spreads[' ~ loop.index ~ '].figure', name) }},
    {% endfor -%}
    say.words(remark, caveat) as note,
    say.codes(remark, caveat) as note_codes,
    spreads[1].figure.reliable as reliable
from merged
