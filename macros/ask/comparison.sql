{#
  A query of the answer's rows, from the pooled `groups` and their `figures`: each beside its reference, with limits that allow for
  the deaths that the two share.
#}
{% macro compared_figures() %}
    with
    sides as materialized (
        select
            groups.* replace (
                [{'dimension': l.dimension, 'level': case when l.dimension = indexed_dimension then 'All' else l.level end, 'place': l.place * (l.dimension is distinct from indexed_dimension)::integer}
                    for l in labels] as labels
                {%- for end in ['deaths_min', 'deaths_max'] %},
                case when indexed_dimension is null then {{ end }} else sum({{ end }}) over (partition by {{ other_labels() }}) end as {{ end }}
                {%- endfor %}),
            figures.slopes, figures.figure
        from groups left join figures using (answer_id, role)
        qualify indexed_dimension is null or figures.figure is not null
    ),

    paired as (
        select
            mine.labels, mine.measure, mine.z, mine.caveat, mine.comparison, mine.about, mine.standard, mine.age_from, mine.age_to,
            mine.summed_note, mine.deaths_min, mine.deaths_max, mine.confidence, mine.answer_id,
            list_contains(mine.about.compared_by, 'period') and mine.provisional_note is not null as may_rise,
            list_contains(mine.about.compared_by, 'period') and theirs.provisional_note is not null as reference_may_rise,
            mine.figure as own,
            case when lower(mine.about.reference) = 'previous' then
                list_min(theirs.members.period) || case when len(theirs.members.period) > 1 then ' to ' || list_max(theirs.members.period) else '' end
            else mine.about.reference end as reference,
            mine.measure in {{ measures_of_change() }} as is_change,
            {#- Periods that overlap in part share no stored group. #}
            case when mine.about.compared_by = ['period'] and shared.cells is null then
                greatest(0, least(mine.last_day, theirs.last_day) - greatest(mine.first_day, theirs.first_day) + 1) / mine.days
                * cast(len(mine.members.period) = 1 and len(theirs.members.period) = 1 as integer) end as shared_time,
            theirs.figure as other,
            say.comparison(mine.is_official, theirs.is_official, 0) as comparison_caveat,
            theirs.caveat as reference_caveat,
            {#- A count differs between places, groups or lengths of time whether or not the risk does. #}
            mine.measure in ('deaths', 'infant_deaths', 'ypll', 'yll') and theirs.figure is not null and not (
                list_has_all(['period', 'cause'], mine.about.compared_by) and not (mine.is_partial or theirs.is_partial)
                and coalesce(abs(mine.days / theirs.days - 1) < 0.02, true)) as is_of_unlike_counts,
            {#- A comparison also tells what each side has without the other. #}
            list_bool_or([deaths > 1e-6 and deaths < 10 for deaths in [
                mine.deaths_min, case when mine.versus is not null then theirs.deaths_min end,
                mine.deaths_min - shared.deaths_min, case when mine.versus is not null then theirs.deaths_min - shared.deaths_min end
            ]]) and (mine.is_of_records or mine.deaths_min = mine.deaths_max) as has_small_count,
            mine.cells = shared.cells and theirs.cells = shared.cells and mine.deaths_max > 0 as is_its_reference,
            case
                when shared_time > 0 then formula.overlap_correlation(shared_time, mine.figure.se, theirs.figure.se)
                when mine.slopes is null then formula.correlation(shared.deaths_min, sqrt(mine.deaths_min * theirs.deaths_min))
                else formula.correlation(
                    list_sum(list_transform(shared.cells, lambda c, n: c.deaths_min * mine.slopes[n] * theirs.slopes[n])),
                    sqrt(list_sum(list_transform(mine.cells, lambda c, n: c.deaths_min * pow(mine.slopes[n], 2)))
                        * list_sum(list_transform(theirs.cells, lambda c, n: c.deaths_min * pow(theirs.slopes[n], 2)))))
            end as r
        from sides as mine
        left join sides as theirs on mine.answer_id = theirs.answer_id and theirs.role = 'reference'
        left join sides as shared on mine.answer_id = shared.answer_id and shared.role = 'shared'
        where mine.role = 'own'
    ),

    compared as (
        select
            *,
            measure not in ('population', 'births') as has_error,
            formula.difference_lower(own, other, r) as lower_limit,
            formula.difference_upper(own, other, r) as upper_limit,
            {#- Between periods, one whose deaths are still being counted is never found to be the better. #}
            has_error and case
                when measure in {{ measures_of_gap_changes() }} then (may_rise or reference_may_rise) and (lower_limit > 0 or upper_limit < 0)
                when regexp_matches(measure, 'lifespan|age_at_death') then (may_rise or reference_may_rise) and (lower_limit > 0 or upper_limit < 0)
                when contains(measure, 'life_expectancy') then (may_rise and lower_limit > 0) or (reference_may_rise and upper_limit < 0)
                else (may_rise and upper_limit < 0) or (reference_may_rise and lower_limit > 0)
            end is true as is_too_early,
            has_error and is_its_reference is not true and is_of_unlike_counts is not true and not is_too_early as is_tested,
            case when other is null then own.note else say.compared(own, other) end as own_note,
            case when not is_change then own.estimate / nullif(other.estimate, 0) end as ratio,
            case when other.high > 0 and is_tested and not is_change then formula.ratio_lower(own, other, r) end as ratio_ci_lower,
            case when is_tested and not is_change then formula.ratio_upper(own, other, r) end as ratio_ci_upper,
            own.estimate - other.estimate as difference,
            case when is_tested then lower_limit end as difference_ci_lower,
            case when is_tested then upper_limit end as difference_ci_upper,
            own.low - other.high as difference_min,
            own.high - other.low as difference_max
        from paired
    ),

    answers as materialized (
        select
            *,
            case
                when measure = 'gap' or is_change then [difference, difference_ci_lower, difference_ci_upper, difference_min, difference_max]
                when measure = 'rate_ratio' then [ratio, ratio_ci_lower, ratio_ci_upper, own.low / nullif(other.high, 0), own.high / nullif(other.low, 0)]
                else [own.estimate, case when has_error then own.ci_lower end, case when has_error then own.ci_upper end, own.low, own.high]
            end as shown,
            case when has_small_count then say.note('private', 'Private: it has a count under 10, or implies one.') end as private_note,
            say.all_of([
                case when is_too_early and is_of_unlike_counts is not true then say.too_early() end,
                own_note,
                case when is_its_reference and measure != 'smr' then say.note('is_reference', 'This is the reference.') end,
                case when other.high = 0 and not is_change then say.note('no_reference_deaths', 'The reference group has no deaths, so there is no ratio.') end,
                case when is_of_unlike_counts then say.unlike_counts() end,
                summed_note,
                comparison_caveat,
                caveat,
                case when not contains(coalesce(caveat.words, ''), reference_caveat.words) then say.of_reference(reference_caveat) end,
                private_note
            ]) as remark
        from compared
    )

    select
        labels,
        measure,
        round(formula.exactly(deaths_min, deaths_max), 6) as deaths,
        shown[1] as value,
        shown[2] as ci_lower,
        shown[3] as ci_upper,
        shown[4] as value_min,
        shown[5] as value_max,
        reference,
        other.estimate as reference_value,
        ratio, ratio_ci_lower, ratio_ci_upper, difference, difference_ci_lower, difference_ci_upper,
        formula.p_value(own, other, difference_ci_lower, difference_ci_upper, z) as p_value,
        own.reliable and other.reliable is not false as reliable,
        remark.words as note,
        remark.codes as note_codes,
        struct_insert(
            about, private_note := private_note.words, is_reliable := own.reliable, reference_min := other.low, reference_max := other.high
            {%- for name in ['answer_id', 'standard', 'age_from', 'age_to', 'confidence', 'deaths_min', 'deaths_max'] %}, {{ name }} := {{ name }}{% endfor %}) as about
    from answers
{% endmacro %}
