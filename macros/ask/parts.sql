{#
  `parts`: the stored groups that each row of the answer adds up, for each role. The rest of a whole is that whole less what it
  shares with the row, so those parts have the `sign` -1.
#}
{% macro parts_of_question() %}
    {#- Each row may have a previous period of its own. #}
    {%- set is_of_row = '(len(other.labels) = 0 or other.labels = own.labels)' %}
    given_choices as materialized (
        select role, dimension, level, labels, ancestors, is_leftover from chosen_levels
        union all by name
        select role, 'period' as dimension, period as level, labels, starts_on, ends_on from chosen_periods
        union all by name
        select role, 'cause' as dimension, cause as level, labels, share, code_words, definition, label from chosen_causes
        union all by name
        {#- A dimension that does not divide the dataset is at its total, and so is a grouping, whose areas serve. #}
        select 'own' as role, dimension, level, [] as labels
        from (
            select unnest({{ stratum_dimension_list() }}) as dimension, 'All' as level
        )
        where dimension not in (select dimension from known_dimensions where divides_people and not is_grouping)
    ),

    own_choices as materialized (select * from given_choices where role = 'own'),

    reference_choices as materialized (select * from given_choices where role = 'reference' and dimension in (select axis from compared_axes)),

    shared_choices as (
        select distinct case when list_contains(other.ancestors, own.level)
            or (other.starts_on >= own.starts_on and other.ends_on <= own.ends_on) then other else own end as narrower, own.labels
        from own_choices as own
        inner join reference_choices as other on own.dimension = other.dimension and case own.dimension
            when 'period' then {{ is_of_row }} and (own.level = other.level or other.level = 'All'
                or (own.starts_on >= other.starts_on and own.ends_on <= other.ends_on)
                or (other.starts_on >= own.starts_on and other.ends_on <= own.ends_on))
            when 'cause' then other.label = 'All' or (own.label = other.label and own.level = other.level and own.share = other.share)
            else own.level = other.level or list_contains(own.ancestors, other.level) or list_contains(other.ancestors, own.level)
        end
    ),

    choices as materialized (
        select * from own_choices
        union all
        select own.* replace (others.role as role) from own_choices as own, (select unnest(['reference', 'shared']) as role from roles where role != 'own') as others
        where dimension not in (select axis from compared_axes)
        union all
        select other.* replace (own.labels as labels)
        from reference_choices as other inner join (select distinct dimension, labels from own_choices) as own using (dimension)
        where dimension != 'period' or {{ is_of_row }}
        union all
        select narrower.* replace ('shared' as role, shared_choices.labels as labels) from shared_choices
    ),

    combinations as (
        select
            periods.role,
            periods.labels || causes.labels{% for name in stratum_dimensions() %} || along_{{ loop.index }}.labels{% endfor %} as labels,
            periods.level as period,
            causes.level as cause,
            causes.label as cause_label,
            causes.share,
            causes.definition,
            causes.code_words,
            {%- for name in stratum_dimensions() %}
            along_{{ loop.index }}.level as {{ label(name) }},
            {%- endfor %}
            ({% for name in stratum_dimensions() %}along_{{ loop.index }}.is_leftover{{ ' or ' if not loop.last }}{% endfor %}) is true as is_unknown
        from choices as periods
        inner join choices as causes on causes.dimension = 'cause' and causes.role = periods.role
        {%- for name in stratum_dimensions() %}
        inner join choices as along_{{ loop.index }} on along_{{ loop.index }}.dimension = {{ literal(name) }} and along_{{ loop.index }}.role = periods.role
        {%- endfor %}
        where periods.dimension = 'period' and formula.unless((
            select case when product(size) > 500000 then 'The question would add up over 500,000 groups. Divide it less finely, or read the tables.' end
            from (select count(*) as size from own_choices group by dimension)))
    ),

    wanted_parts as materialized (
        select
            wanted.* replace (case when wanted.role = 'shared' and comparison = 'rest' then 'reference' else wanted.role end as role),
            case when wanted.role = 'shared' and comparison = 'rest' then -1 else 1 end as sign,
            md5_number_lower(cast(wanted.labels as varchar)) as row_id,
            blocks.block_id,
            strata.stratum_id
        from combinations as wanted
        cross join question
        left join (select * from {{ fact('blocks') }} where age_group is null) as blocks
            on question.dataset = blocks.dataset and wanted.period = blocks.period and wanted.cause = blocks.cause
        left join {{ fact('strata') }} as strata on question.dataset = strata.dataset
            {%- for name in stratum_dimensions() %} and wanted.{{ label(name) }} = strata.{{ label(name) }}{% endfor %}
    ),

    stored_parts as materialized (select distinct block_id, stratum_id from wanted_parts),

    {#- Death records give each year of age, which only the ages at death need. #}
    aged_parts as materialized (
        select stored_parts.* from stored_parts inner join {{ fact('blocks') }} as blocks using (block_id)
        where (select ends_with(measure, 'age_at_death') from question)
            and blocks.cause in (select cause from {{ fact('death_ages') }} where dataset = (select dataset from question))
    ),

    exact_ages as materialized ({{ with_exact_ages('aged_parts', 'block_id, stratum_id') }}),

    stored_groups as ({{ with_cells('stored_parts',
        may_spread="(select not regexp_matches(measure, 'deaths$|crude|maternal|age_at_death') from question)") }}),

    parts as materialized (
        select
            wanted.row_id, wanted.role, wanted.sign, wanted.labels, wanted.period, wanted.block_id, wanted.stratum_id,
            wanted.cause, wanted.cause_label, wanted.code_words, wanted.definition, wanted.share, wanted.is_unknown,
            {% for name in stratum_dimensions() %}wanted.{{ label(name) }}, {% endfor %}
            groups.group_id, groups.has_spread_ages and wanted.code_words is null
                and not (select is_of_infants or is_of_mothers from question) as has_spread_ages,
            case when aged.block_id is null or wanted.code_words is not null then groups.cells else [
                formula.bare_cell(year.age, case when year.age = formula.oldest_age() then formula.open_age() else year.age + 1 end, year.deaths, year.deaths, null, null, 1)
                for year in [
                    {'age': its_age, 'deaths': coalesce(list_filter(aged.exact_ages, lambda e: e.age = its_age)[1].deaths, 0)}
                    for its_age in range(groups.age_from, least(groups.age_to, formula.oldest_age() + 1))]
            ] end as cells,
            groups.deaths_min, groups.deaths_max, groups.unaged_min, groups.unaged_max,
            groups.population, groups.population_variance, groups.age_from, groups.age_to, groups.whole_sex_id, groups.layout_id,
            {#- In death records, and in tables that leave out zeros, a group with no rows had no deaths. #}
            groups.group_id is null and (wanted.is_unknown or wanted.share = 'taken away' or (absent_is_zero and wanted.block_id is not null and (wanted.stratum_id is not null or is_of_records))) as is_empty,
            {#- The parts of one cause share their people. #}
            row_number() over (
                partition by wanted.row_id, wanted.role, wanted.sign, wanted.period{% for name in stratum_dimensions() %}, wanted.{{ label(name) }}{% endfor %}
                order by groups.population is null, wanted.cause) = 1 as adds_people
        from wanted_parts as wanted
        cross join question
        left join stored_groups as groups on wanted.block_id = groups.block_id and wanted.stratum_id = groups.stratum_id
        left join exact_ages as aged on wanted.block_id = aged.block_id and wanted.stratum_id = aged.stratum_id
        qualify bool_or(wanted.role = 'own' and (groups.group_id is not null or (is_empty and not wanted.is_unknown and wanted.stratum_id is not null) or len(wanted.labels) = 0))
            over (partition by wanted.row_id)
    )
{% endmacro %}

{#
  `terms`: each part's cells, and what they add to the low and the high end of their role's deaths. A part's total and its deaths
  of unknown age are cells too, at the ages that stand for those.
#}
{% macro terms_of_parts() %}
    described_parts as materialized (
        select
            parts.*,
            blocks.* exclude (dataset, dataset_id, block_id, period, cause, age_from, age_to),
            strata.death_weights,
            reference.rates as reference_rates,
            births.births,
            {#- Infants' deaths are stored as they were recorded. #}
            coalesce(strata.death_weights[1], 1) as infant_weight,
            coalesce(infants.deaths_min, case when has_infants then 0 end) * infant_weight as infants_min,
            coalesce(infants.deaths_max, case when has_infants then 0 end) * infant_weight as infants_max
        from parts
        cross join (
            select *, is_of_records and dataset in (select dataset from {{ fact('infant_deaths') }}) as has_infants from question
        ) as question
        left join {{ fact('blocks') }} as blocks on parts.block_id = blocks.block_id
        left join {{ fact('strata') }} as strata on parts.stratum_id = strata.stratum_id
        left join {{ fact('reference_rates') }} as reference
            on case when has_reference_rates then parts.whole_sex_id end = reference.whole_sex_id and parts.layout_id = reference.layout_id
        left join {{ fact('births') }} as births on blocks.births_block_id = births.block_id and parts.stratum_id = births.stratum_id
        left join {{ fact('infant_deaths') }} as infants on parts.block_id = infants.block_id and parts.stratum_id = infants.stratum_id
            and infants.measure = case when contains(question.measure, 'neonatal') then question.measure[:-6] else 'infant' end
    ),

    {%- set whole = "formula.bare_cell(formula.all_ages(), formula.all_ages() + 1, " %}
    part_cells as (
        select
            row_id, role, sign, share, adds_people, is_unknown, code_words, death_weights, group_id is not null as is_stored,
            unnest(reference_rates).high as reference_rate,
            unnest(case
                when is_of_infants then [formula.bare_cell(0, 1, infants_min, infants_max, births, null, infant_weight)]
                when is_of_mothers then [
                    formula.bare_cell(0, formula.open_age(), coalesce(deaths_min, case when is_empty then 0 end),
                        coalesce(deaths_max, case when is_empty then 0 end), births, null, coalesce(cells[1].death_weight, 1))]
                when group_id is null then [
                    formula.bare_cell(0, formula.open_age(), case when is_empty then 0 end, case when is_empty then 0 end, null, null, 1),
                    {{ whole }}case when is_empty then 0 end, case when is_empty then 0 end, null, null, 1)]
                else cells || [
                    {{ whole }}deaths_min, deaths_max, population, population_variance, 1),
                    formula.bare_cell(formula.unknown_age(), 0, coalesce(unaged_min, 0), coalesce(unaged_max, 0), null, null, 1)]
            end) as cell
        from described_parts, (select is_of_infants, is_of_mothers from question)
    ),

    record_strata as materialized (
        select parts.row_id, parts.role, parts.sign, parts.code_words, unnest(periods.death_periods) as period, own.stratum_id,
            {#- Only the race that a death was given is corrected for, and not a total over races. #}
            case when parts.death_weights is not null then coalesce(own.death_weights, parts.death_weights) end as death_weights
        from described_parts as parts
        left join known_periods as periods on parts.period = periods.period
        left join {{ fact('record_strata') }} as contained on parts.stratum_id = contained.outer_stratum_id
        left join {{ fact('strata') }} as own on contained.stratum_id = own.stratum_id
        where parts.code_words is not null
    ),

    {#- The records take the place of the deaths of all causes. #}
    record_cells as (
        select
            row_id, role, sign, deaths_min, deaths_max,
            coalesce(death_weights[greatest(coded.age_from, 0) + 1], 1) as death_weight,
            unnest([case when coded.age_from = formula.all_ages() then 0 else coded.age_from end, formula.all_ages()]) as age_from
        from record_strata
        inner join coded_deaths as coded using (code_words, period, stratum_id)
    ),

    signed_cells as (
        select
            row_id, role, sign, cell.age_from, cell.age_to, true as is_of_part, is_stored,
            {#- A band with no people and no deaths can be cut anywhere. #}
            is_stored and (cell.population is not null or cell.deaths_max is distinct from 0) as is_indivisible,
            case when share = 'taken away' then 0 else cell.deaths_min * (share = 'whole' and code_words is null)::integer end as fewest,
            case when share = 'taken away' then -coalesce(cell.deaths_min, 0) else cell.deaths_max * (code_words is null)::integer end as most,
            case when is_unknown or not adds_people then 0 else cell.population end as population,
            case when adds_people then cell.population_variance end as population_variance,
            cell.has_counts,
            case when code_words is null then cell.death_weight else coalesce(death_weights[greatest(cell.age_from, 0) + 1], 1) end as death_weight,
            cell.is_official and code_words is null as is_official,
            case when is_unknown or not adds_people then 0 when code_words is null then reference_rate * cell.population end as expected
        from part_cells
        union all by name
        select
            row_id, role, sign, age_from, age_from + 1 as age_to, false as is_of_part, deaths_min * death_weight as fewest,
            deaths_max * death_weight as most, 0 as population, 0 as expected, death_weight
        from record_cells
    ),

    {#- The range of a whole from records is the sum of its parts' ranges. A published whole has a range of its own. #}
    terms as materialized (
        select
            * exclude (sign, fewest, most, is_of_records) replace (sign * population as population, sign * population_variance as population_variance),
            sign * case when sign > 0 or is_of_records then fewest else most end as deaths_min,
            sign * case when sign > 0 or is_of_records then most else fewest end as deaths_max
        from signed_cells, (select is_of_records from question)
    )
{% endmacro %}
