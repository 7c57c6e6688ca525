{# The parameters and the body of the stored function smr(). #}
{% macro define_smr() %}
    (tbl, reference, group_by := cast([] as varchar[]), confidence_level := 0.95) as table
    with {{ pooled_cells(table='reference', name='theirs', needs_keys=false) }},
    {{ pooled_cells() }},
    {#- A group's reference has its labels in each column of group_by by which the reference is divided, and its cause. #}
    matched_by as (
        select dimension from theirs_values
        where list_contains(list_transform(group_by, lambda c: lower(c)), dimension)
        group by dimension
        having count(distinct label) > 1 or count(distinct key) < (select count(*) from theirs_labels) or dimension = 'cause'
    ),
    {%- for side in ['pooled', 'theirs'] %}
    {{ side }}_matches as (
        select key, coalesce(string_agg(dimension || '=' || label, chr(31) order by dimension)
            filter (where dimension in (select dimension from matched_by)), '') as labels
        from {{ side }}_values
        group by key
    ),
    {%- endfor %}
    reference_bands as (
        select pooled_matches.key, theirs.* exclude (key)
        from pooled_matches
        inner join theirs_matches on pooled_matches.labels = theirs_matches.labels
        inner join theirs on theirs_matches.key = theirs.key
    ),
    {#- Each group is merged with its reference to the bands that the two share. #}
    own_bands as (
        select
            pooled.key,
            min(pooled.age_from) as age_from,
            max(pooled.age_to) as age_to,
            {%- for column in ['deaths_min', 'deaths_max', 'population'] %}
            case when count({{ column }}) = count(*) then sum({{ column }}) end as {{ column }},
            {%- endfor %}
            sum(population_variance) as population_variance,
            {{ mean_death_weight('pooled') }} as death_weight,
            max(unaged_min) as unaged_min,
            max(unaged_max) as unaged_max,
            min(problem) as problem
        from (
            select pooled.*, max(cuts.age_from) over (partition by pooled.key order by pooled.age_from) as band
            from pooled
            left join reference_bands as cuts on pooled.key = cuts.key and pooled.age_from = cuts.age_from
        ) as pooled
        group by pooled.key, pooled.band
    ),
    reference_rates as (
        select
            own.key,
            own.age_from,
            sum(theirs.age_to - theirs.age_from) = own.age_to - own.age_from
            and count(theirs.deaths_min + theirs.population) = count(*) as is_complete,
            case when is_complete then sum(theirs.deaths_min) / nullif(sum(theirs.population), 0) end as low,
            case when is_complete then sum(theirs.deaths_max) / nullif(sum(theirs.population), 0) end as high,
            min(theirs.problem) as problem
        from own_bands as own
        inner join reference_bands as theirs
            on own.key = theirs.key and formula.lies_in(theirs.age_from, theirs.age_to, own.age_from, own.age_to)
        group by own.key, own.age_from, own.age_to
    ),
    sums as (
        select
            own.key,
            min(own.age_from) as age_from,
            max(own.age_to) as age_to,
            sum(own.deaths_min) + max(own.unaged_min) as observed_min,
            sum(own.deaths_max) + max(own.unaged_max) as observed_max,
            nullif(sum(own.population * rates.low), 0) as expected_min,
            nullif(sum(own.population * rates.high), 0) as expected_max,
            sum(own.population_variance * pow(rates.high, 2)) as variance,
            {{ mean_death_weight('own') }} as death_weight,
            coalesce(
                min(own.problem),
                min(say.note('of_reference ' || rates.problem.codes, 'Reference: ' || rates.problem.words)),
                say.no_deaths_at(min(case when own.deaths_min is null then own.age_from end)),
                say.no_population_at(min(case when own.population is null then own.age_from end)),
                case
                    when own.key not in (select key from reference_bands) then say.note('no_reference_rate',
                        'The reference has no rows with this group''s labels. To pool it, leave those columns out of it.')
                    when count(*) = 1 and max(own.age_to) - min(own.age_from) > 10 then say.no_common_bands()
                    when bool_or(rates.low is null and own.population > 0)
                        then say.note('no_reference_rate', 'The reference has no rate for some band.')
                    when expected_min is null then say.none_expected()
                end) as problem
        from own_bands as own
        left join reference_rates as rates on own.key = rates.key and own.age_from = rates.age_from
        group by own.key
    ),
    described as (
        select
            *,
            formula.weighted_count(
                observed_min, observed_max, 1 / expected_max, 1 / expected_min,
                death_weight, formula.dispersion(death_weight, observed_max, expected_max, variance)) as total,
            'deaths20' as reliability,
            true as has_counts,
            false as is_cause_in_doubt,
            cast(confidence_level as double) as confidence
        from sums
    ),
    ratios as (select * exclude (ratio), ratio.* from ({{ with_estimate('described', 'ratio') }})),
    result as (
        select
            key, age_from, age_to,
            case when low is not null then formula.exactly(observed_min, observed_max) end as observed,
            case when low is not null then (expected_min + expected_max) / 2 end as expected,
            estimate as smr,
            ci_lower,
            ci_upper,
            low as smr_min,
            high as smr_max,
            note as remark
        from ratios
    )
    {{ labelled_result() }}
{% endmacro %}
