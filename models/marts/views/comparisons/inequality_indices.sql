-- Summaries of inequality across all the levels of a dimension, with normal limits.
-- A row has the labels of the levels' total.
{% set member = labels() ~ ', dimension, level, level_id, position, level_count, is_ordered, z' %}
with

levels as (
    select
        {{ labels_of() }},
        blocks.block_id,
        memberships.* exclude (dataset, total_stratum_id, is_social, is_indexed)
    from {{ fact('memberships') }} as memberships
    inner join {{ fact('strata') }} as strata on memberships.total_stratum_id = strata.stratum_id
    inner join {{ fact('groups') }} as listed on memberships.stratum_id = listed.stratum_id
    inner join {{ fact('blocks') }} as blocks on listed.block_id = blocks.whole_block_id
    where memberships.is_indexed and not strata.is_internal
),

groups as (select
    *,
    coalesce(population, banded_population) as level_people
from ({{ with_cells('levels') }})),

banded as ({{ in_shared_bands('groups', "'levels of ' || own.dimension") }}),

figures as ({{ headline_figures(
    'banded', member ~ ', original_id, level_people, caveat', ['adjusted_rate', 'ypll_rate', 'life_expectancy']
) }}),

wholes as (
    select
        {{ labels() }},
        dimension,
        measure,
        standard,
        is_ordered,
        z,
        case when measure = 'life_expectancy' then -1 else 1 end as badness,
        coalesce(max(level_count), count(*)) as level_count,
        bool_and(reliable) as reliable,
        arg_min_null(caveat, original_id) as caveat,
        min(case
            when estimate is null then say.about(level, note)
            when level_people is null then say.note('no_population', level || ': no population.')
        end) as problem,
        list_sort(list({{ level_of_index('level_people') }})) as members
    from figures
    group by {{ labels() }}, dimension, measure, standard, is_ordered, z
    having coalesce(max(figures.level_count), count(*)) > 1
)

select
    {{ shown_labels() }},
    dimension,
    measure,
    standard,
    statistic,
    value,
    ci_lower,
    ci_upper,
    case when statistic = 'paf' and is_complete then best_level end as reference,
    remark.words as note,
    remark.codes as note_codes,
    reliable and is_complete as reliable,
    value_min,
    value_max
from ({{ inequality_indices('wholes') }})
