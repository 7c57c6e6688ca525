{# A query of each row of the answer and each role, as one group with the columns that with_cells() gives. #}
{% macro pooled_groups() %}
    with
    pools as (
        select
            row_id,
            role,
            any_value(labels) as labels,
            count(*) as part_count,
            count(*) = 1 and count(code_words) = 0 and bool_and(share = 'whole') as is_one_group,
            bool_or(share != 'whole') as has_codes_in_doubt,
            any_value(group_id) as stored_id,
            case when min(cause_label) = max(cause_label) then min(cause_label) else 'Several' end as cause,
            case when min({{ label('sex') }}) = max({{ label('sex') }}) then min({{ label('sex') }}) else 'All' end as sex,
            {#- For the publishing rule. Those of a rest are its whole's. #}
            {
                {%- for name in stratum_dimensions() %}
                {{ literal(name) }}: list(distinct {{ label(name) }}) filter (where sign > 0),
                {%- endfor %}
                'period': list(distinct period) filter (where sign > 0),
                'cause': list(distinct cause_label) filter (where sign > 0)
            } as members,
            min(definition) as definition,
            bool_and(is_unknown) as is_unknown,
            coalesce(bool_and(has_person_years), true) as has_person_years,
            bool_or(has_official_rates and code_words is null) as has_official_rates,
            bool_or(accepts_unknown_ages) as accepts_unknown_ages,
            bool_or(has_spread_ages) is true as has_spread_ages,
            bool_or(is_partial) as is_partial,
            min(starts_on) as first_day,
            max(ends_on) as last_day,
            list_sum([each.days for each in list(distinct {'period': period, 'days': ends_on - starts_on + 1})]) as days,
            list_sort(list(distinct cause) filter (where definition is not null and code_words is null and share = 'whole')) as summed_causes,
            year(min(starts_on) + cast((max(ends_on) - min(starts_on)) // 2 as integer)) as middle_year,
            {#- Months that make up a year have all its seasons. #}
            case when days >= 365 then min(life_table_problem) filter (where life_table_problem.codes != 'under_a_year')
                else min(life_table_problem) end as life_table_problem,
            {#- Up to a year, the population that is shown is people, and not person-years. #}
            case when days <= 366 and bool_and(years_per_person < 1)
                then list_sum([each.years for each in list(distinct {'period': period, 'years': years_per_person})]) else 1 end as years_per_person,
            coalesce(min(population_problem), case when count(distinct period) > 1 and not bool_and(has_person_years) then say.note(
                'not_per_year', 'The deaths and the population cover different lengths of time, so the periods cannot be pooled. Build with --annualise.')
            end) as block_problem,
            {
                {%- for name in ['implausible', 'coverage', 'period', 'provisional', 'is_cause_in_doubt'] %}
                '{{ name }}': max(remarks.{{ name }}),
                {%- endfor %}
                {#- A maternal rate is over births. #}
                'one_sex': max(remarks.one_sex) filter (where not (select is_of_mothers from question))
            } as block_remarks
        from described_parts
        group by row_id, role
    ),

    {#- A sum is complete or NULL: every part must cover the whole band. #}
    summed_bands as (
        select
            bands.answer_id,
            pools.role,
            bands.age_from,
            bands.age_to,
            sum(least(terms.age_to, bands.age_to) - greatest(terms.age_from, bands.age_from)) filter (where terms.is_of_part)
                = pools.part_count * (bands.age_to - bands.age_from) as is_covered,
            count(*) filter (where terms.is_of_part) = pools.part_count as is_as_stored,
            {%- for name in ['deaths_min', 'deaths_max', 'population', 'expected'] %}
            case when is_covered and count(terms.{{ name }}) = count(*) then greatest(0, sum(terms.{{ name }})) end as {{ name }},
            {%- endfor %}
            abs(sum(terms.population_variance)) as population_variance,
            coalesce(bool_and(terms.has_counts), true) as has_counts,
            case when min(terms.death_weight) = max(terms.death_weight) then min(terms.death_weight)
                else coalesce(nullif(sum(terms.deaths_max * terms.death_weight), 0) / nullif(sum(terms.deaths_max), 0), 1) end as death_weight,
            coalesce(bool_or(terms.is_official), false) as is_official
        from bands
        inner join pools on bands.row_id = pools.row_id
        left join terms on pools.row_id = terms.row_id and pools.role = terms.role
            and terms.age_from < bands.age_to and terms.age_to > bands.age_from
        group by bands.answer_id, pools.role, pools.part_count, bands.age_from, bands.age_to
    ),

    listed_bands as (
        select
            answer_id,
            role,
            bool_and(is_as_stored) as is_as_stored,
            bool_and(has_counts) as has_counted_bands,
            list(struct_pack(
                age_from := cast(age_from as integer), age_to := cast(age_to as integer),
                deaths_min, deaths_max, population, population_variance, has_counts, death_weight, is_official) order by age_from) as cells,
            list(expected / nullif(population, 0) order by age_from) as given_rates
        from summed_bands
        group by answer_id, role
    ),

    summed_totals as (
        select row_id, role, age_from, {
            {%- for name in ['deaths_min', 'deaths_max', 'population'] %}
            '{{ name }}': case when count({{ name }}) = count(*) then greatest(0, sum({{ name }})) end,
            {%- endfor %}
            'population_variance': abs(sum(population_variance)),
            'substitute_population': cast(null as double)
        } as total
        from terms
        where not formula.is_band(age_from)
        group by row_id, role, age_from
    ),

    pooled_cells as (
        select
            question.*,
            spans.answer_id,
            pools.role,
            pools.labels || case when spans.is_by_age then [
                {'dimension': 'age', 'level': case when span_to = 1 then '<1' else say.ages(span_from, span_to) end,
                  'place': cast(span_from * 1000 + span_to as double)}] else [] end as labels,
            pools.* exclude (row_id, role, labels, cause, block_problem),
            pools.cause as pooled_cause,
            {#- What the warehouse knows of a group beside its cells holds only where the pool is that group. #}
            case when is_one_group and is_as_stored and not (is_of_infants or is_of_mothers) then stored_id end as whole_span_id,
            case when spans.is_whole_span then whole_span_id end as group_id,
            case when is_one_group and spans.is_whole_span then stored_id end as original_id,
            spans.is_whole_span,
            spans.span_from as age_from,
            spans.span_to as age_to,
            spans.span_from = 0 and spans.span_to = formula.open_age() as is_all_ages,
            md5_number_lower(concat(middle_year, cast(formula.ages_of(cells) as varchar), span_to)) as layout_id,
            [case when pools.is_unknown or pools.block_problem is not null then formula.without_people(c) else c end for c in cells] as cells,
            listed_bands.given_rates,
            case when spans.is_whole_span then whole.total end as published,
            case when spans.is_whole_span then unaged.total end as unaged,
            case when spans.is_whole_span and not pools.is_unknown and pools.block_problem is null then whole.total end as everyone,
            coalesce(pools.block_problem, case when not has_counted_bands and not is_one_group
                then say.note('needs_counts', 'Only rates were given, and those cannot be added up. Add the population.') end) as block_problem,
            case when len(summed_causes) > 0 then say.note('summed_causes', 'This adds up the dataset''s '
                || list_aggregate(summed_causes[:12], 'string_agg', '; ')
                || case when len(summed_causes) > 12 then ' and ' || (len(summed_causes) - 12) || ' more.' else '.' end
                || case when exists (from known_causes where cause = 'All' and is_stored) then ''
                    else ' It has no total to show whether other codes had deaths, and they add none.' end) end as summed_note,
            1 as population_scale,
            false as has_uneven_bands,
            false as has_no_people
        from listed_bands
        {#- With inner joins, DuckDB may first pair all the rows that have the same role. #}
        left join spans on listed_bands.answer_id = spans.answer_id
        left join pools on spans.row_id = pools.row_id and listed_bands.role = pools.role
        cross join (
            select * exclude (cause, ages, period, group_by, filters, known_codes, cause_definitions, t_quantiles, poisson_limits) from question
        ) as question
        left join summed_totals as whole on pools.row_id = whole.row_id and pools.role = whole.role and whole.age_from = formula.all_ages()
        left join summed_totals as unaged on pools.row_id = unaged.row_id and pools.role = unaged.role and unaged.age_from = formula.unknown_age()
    ),

    pooled_totals as ({{ totals_of_cells('pooled_cells') }})

    select
        * exclude (pooled_cause) replace (case
            when bands > 1 or is_whole_span or age_problem is null or deaths_min is null then age_problem
            {#- The standards have no finer ages either. #}
            when age_from < 85 then say.note('no_ages', 'These ages are one band of the data, so they cannot be weighted by age.')
        end as age_problem),
        pooled_cause as cause,
        formula.z(confidence) as z
    from ({{ problems_of_groups('pooled_totals') }})
{% endmacro %}

{% macro define_without_people() %}
    create or replace macro formula.without_people(cell) as
        formula.bare_cell(cell.age_from, cell.age_to, cell.deaths_min, cell.deaths_max, null, null, cell.death_weight);
{% endmacro %}
