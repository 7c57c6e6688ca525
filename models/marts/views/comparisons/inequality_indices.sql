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
        list_sort(list(struct_pack(
            position, level_id, level,
            y := estimate,
            -- Hidden counts add the variance of a figure that could lie anywhere in its range.
            se := sqrt(pow(se, 2) + pow(high - low, 2) / 12),
            people := level_people
        ))) as members
    from figures
    group by {{ labels() }}, dimension, measure, standard, is_ordered, z
    having coalesce(max(figures.level_count), count(*)) > 1
),

margins as (
    select
        *,
        case when is_complete then estimate end as value,
        case when has_errors then z * se end as margin,
        case
            when not is_complete
                then say.note(
                    concat_ws(' ', 'level_missing', problem.codes),
                    'An index needs every level. ' || coalesce(problem.words, 'A level is missing.')
                )
            when value is null
                then say.note('not_above_zero', 'The rates, or the fitted rate at one end, are not above zero.')
            when margin is not null and not reliable
                then say.also(say.doubtful('the index', 'a level has too few deaths'), caveat)
            -- No test on the data tells when these four can be trusted: those that chance made large would pass it.
            when statistic not in ('sii', 'rii') and margin is not null
                then say.also(say.doubtful('the index', 'it cannot go below zero, and chance raises it'), caveat)
            else caveat
        end as remark
    from ({{ inequality_indices('wholes') }})
    where is_ordered or statistic not in ('sii', 'rii')
)

select
    {{ shown_labels() }},
    dimension,
    measure,
    standard,
    statistic,
    value,
    -- The RII's error is that of its logarithm. Only the SII can be negative.
    case
        when statistic = 'rii' then value * exp(-margin)
        when statistic != 'sii' and value < margin then 0
        else value - margin
    end as ci_lower,
    case
        when statistic != 'rii' then value + margin
        when margin < 700 then value * exp(margin)
    end as ci_upper,
    case when statistic = 'paf' and is_complete then best_level end as reference,
    remark.words as note,
    remark.codes as note_codes,
    reliable and is_complete as reliable
from margins
