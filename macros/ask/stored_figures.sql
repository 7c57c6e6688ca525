{#
  The families of measures that exist only for the dataset's own groups, and not for sums of them: fits, the parts of a
  difference in life expectancy, and a group's gap to its reference. Each is a query like those of figures.sql.
#}

{# The rows of `groups` that are one stored group, with its labels, block_id and stratum_id. #}
{% macro stored_groups_asked() %}
    select groups.answer_id, groups.role, named.*
    from groups
    inner join {{ all_groups('formula.group_id(blocks.block_id, listed.stratum_id) in (select stored_id from groups where is_one_group)') }}
        as named on groups.is_one_group and groups.stored_id = formula.group_id(named.block_id, named.stratum_id)
{% endmacro %}

{# A figure of the stored table `mart`. Its note loses the group's `repeated` one, which an answer adds. `lacking` says why
   there is no row, and `matching` is what a row needs beside its labels. #}
{% macro fitted_figures(mart, column, repeated, lacking, matching='groups.is_whole_span') %}
    with named as (select answer_id, role, {{ shown_labels() }} from ({{ stored_groups_asked() }}))
    select groups.answer_id, groups.role, {{ no_slopes() }}, struct_pack(
        estimate := fitted.{{ column }}, se := cast(null as double), low := fitted.{{ column }}, high := fitted.{{ column }},
        fitted.ci_lower, fitted.ci_upper, fitted.reliable,
        note := case when fitted.dataset is null then say.note('not_fitted', {{ literal(lacking) }})
            else say.without(say.note(fitted.note_codes, fitted.note), groups.{{ repeated }}) end
    ) as figure
    from groups
    left join named on groups.answer_id = named.answer_id and groups.role = named.role
    left join {{ ref('lifegap', mart).include(database=false) }} as fitted
        on fitted.dataset = named.dataset{% for name in dimensions() %} and fitted.{{ identifier(name) }} = named.{{ identifier(name) }}{% endfor %}
        and {{ matching }}
{% endmacro %}

{# The part of the difference in life expectancy that lies in a row's ages and cause. The reference's figure is 0. #}
{% macro parts_of_life_expectancy() %}
    with named as materialized (
        select stored.*, blocks.all_causes_block_id, blocks.cause, blocks.starts_on, blocks.ends_on
        from ({{ stored_groups_asked() }}) as stored
        inner join {{ fact('blocks') }} as blocks on stored.block_id = blocks.block_id
    ),

    asked_pairs as materialized (
        select
            mine.answer_id, mine.cause as asked_cause, {% for name in ['dataset'] + dimensions() if name != 'cause' %}mine.{{ label(name) }}, {% endfor %}
            'All' as {{ label('cause') }},
            mine.all_causes_block_id as block_id, mine.stratum_id, mine.stratum_id as own_stratum_id,
            other.all_causes_block_id as reference_block_id, other.stratum_id as reference_stratum_id,
            case
                when mine.stratum_id = other.stratum_id then coalesce(
                    greatest(0, least(mine.ends_on, other.ends_on) - greatest(mine.starts_on, other.starts_on) + 1)
                    / (mine.ends_on - mine.starts_on + 1), 0)
                else cast(exists (from {{ fact('references') }} as links
                    where (links.stratum_id, links.reference_stratum_id) = (mine.stratum_id, other.stratum_id) and links.is_nested is not false) as double)
            end as shared_part,
            [mine.all_causes_block_id, mine.stratum_id, other.all_causes_block_id, other.stratum_id] as pair_ids
        from named as mine
        inner join named as other on mine.answer_id = other.answer_id and mine.role = 'own' and other.role = 'reference' and mine.cause = other.cause
    ),

    distinct_pairs as (select distinct * exclude (answer_id, asked_cause) from asked_pairs),

    parts as materialized ({{ decomposition('distinct_pairs', 'pair_ids', 'causes.cause in (select asked_cause from asked_pairs)') }}),

    summed as (
        select
            groups.answer_id,
            min(parts.age_from) = groups.age_from and max(parts.age_to) = groups.age_to as fits_ages,
            case when count(parts.part.years) = count(*) and fits_ages then case when groups.is_whole_span then any_value(parts.total) else struct_pack(
                years := sum(parts.part.years),
                ci_lower := sum(parts.part.years) - sqrt(sum(pow(parts.part.years - parts.part.ci_lower, 2))),
                ci_upper := sum(parts.part.years) + sqrt(sum(pow(parts.part.years - parts.part.ci_upper, 2)))) end end as part,
            bool_and(parts.reliable) as reliable,
            min(parts.note) as note
        from groups
        inner join asked_pairs on groups.answer_id = asked_pairs.answer_id and groups.role = 'own'
        inner join parts on asked_pairs.pair_ids = parts.pair_ids and asked_pairs.asked_cause = parts.cause
            and parts.age_from >= groups.age_from and parts.age_to <= groups.age_to
        group by groups.answer_id, groups.age_from, groups.age_to, groups.is_whole_span
    )

    select groups.answer_id, groups.role, {{ no_slopes() }}, case
        when groups.role = 'reference' then formula.known_figure(0, null)
        when summed.fits_ages then formula.gap_figure(
            summed.part.years, summed.part.years, summed.part.years, summed.part.ci_lower, summed.part.ci_upper, 1, summed.reliable, summed.note)
        else formula.known_figure(null, say.note('not_decomposed',
            'Life expectancy is decomposed between two of the dataset''s own groups or periods, by its own age bands and causes.'))
    end as figure
    from groups
    left join summed on groups.answer_id = summed.answer_id
{% endmacro %}

{# Each side's gap to the reference level of the one dimension that divides it. The sides are two periods. #}
{% macro gaps_to_reference() %}
    with named as ({{ stored_groups_asked() }}),

    asked_pairs as materialized (
        select pairs.*, {'answer_id': pairs.answer_id, 'role': pairs.role} as side
        from ({{ with_references('named') }}) as pairs
        inner join groups on pairs.answer_id = groups.answer_id and pairs.role = groups.role and groups.is_whole_span
        qualify rank() over (partition by side order by not list_contains(groups.about.divided_by, pairs.dimension), pairs.dimension = 'area') = 1
    ),

    found as materialized ({{ gap_figures('asked_pairs', 'side') }}),

    chosen as (
        select
            side, any_value(figure) as figure, any_value(reference) as reference, list(dimension order by dimension) as dimensions,
            any_value(ages) as ages
        from found
        where measure || '_change' = (select any_value(measure) from groups) and standard = (select any_value(standard) from groups)
        group by side
    )

    select groups.answer_id, groups.role, {{ no_slopes() }}, case
        when len(chosen.dimensions) > 1 then error(
            'The group has a gap along each of ' || list_aggregate(chosen.dimensions, 'string_agg', ' and ') || '. Divide the answer by the one that you mean.')
        when min(chosen.ages) over (partition by groups.answer_id) != max(chosen.ages) over (partition by groups.answer_id)
            then formula.known_figure(null, say.bands_differ())
        when chosen.figure is not null then formula.gap_figure(
            figure.estimate, figure.low, figure.high, figure.ci_lower, figure.ci_upper, 1, figure.reliable,
            say.also(figure.note, say.note('gap_to', 'The gap is to ' || chosen.reference || '.')))
        else formula.known_figure(null, say.note('no_gap',
            'A change in a gap is for one of the dataset''s own groups, other than the reference, under one of its standards.'))
    end as figure
    from groups
    left join chosen on {'answer_id': groups.answer_id, 'role': groups.role} = chosen.side
{% endmacro %}
