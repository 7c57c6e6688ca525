{% macro define_ypll(standard_bands) %}
    create or replace macro ypll(
        tbl, group_by := cast([] as varchar[]), age_limit := 75, standard := 'us2000', confidence_level := 0.95
    ) as table
    with standard_bands as ({{ standard_bands }}),
    {{ pooled_cells() }},
    {{ standardised_cells() }},
    young_standards as (
        select
            spans.key,
            nullif(sum(standard_bands.population * formula.share_under(
                standard_bands.age_from, standard_bands.age_to, least(age_limit, spans.end_age))), 0) as young_people
        from (select key, min(age_from) as first_age, max(age_to) as end_age from pooled group by key) as spans
        inner join standard_bands on spans.first_age <= standard_bands.age_from
        group by spans.key
    ),
    {#- A band at or over the limit has neither a young_age nor years, and so is in no sum. #}
    years as (
        select
            *,
            case when age_from < age_limit then age_from end as young_age,
            case when age_from < age_limit then formula.potential_years_lost(age_from, age_to, age_limit) end as years_lost,
            formula.share_under(age_from, age_to, age_limit) as young_share,
            standard_people / young_people as weight
        from weighted
        left join young_standards using (key)
    ),
    sums as (
        select
            key,
            formula.weighted_sum(years_lost, deaths_min, deaths_max, young_age, death_weight, death_weight, formula.no_hint()) as total,
            formula.weighted_sum(
                years_lost * weight * per_100k, deaths_min, deaths_max, young_age, death_weight, dispersion, formula.no_hint()
            ) as adjusted_total,
            coalesce(min(problem), case
                when count(years_lost) < count(young_age)
                    then say.note('open_band_young', 'The open last band starts under the YPLL age.')
                when count(young_age) = 0 then say.no_young_ages()
            end) as problem,
            say.no_standard_at(min(case when weight is null then young_age end)) as standard_problem,
            case when not bool_or(young_age is not null and population is null) then
                1e5 / nullif(sum(population * young_share), 0) end as scale,
            sqrt(sum(population_variance * young_share * young_share)) * scale / 1e5 as people_cv,
            min(age_from) as age_from,
            max(age_to) as age_to
        from years
        group by key
    ),
    sides as (
        select key, false as is_adjusted, total, problem from sums
        union all
        select key, true, adjusted_total, coalesce(problem, standard_problem) from sums
    ),
    described as (
        select *, true as has_counts, 'deaths20' as reliability, cast(confidence_level as double) as confidence from sides
    ),
    figures as ({{ estimates('described') }}),
    result as (
        select
            sums.key, sums.age_from, sums.age_to,
            counts.estimate as ypll,
            counts.ci_lower as ypll_ci_lower,
            counts.ci_upper as ypll_ci_upper,
            counts.low as ypll_min,
            counts.high as ypll_max,
            counts.estimate * sums.scale as rate,
            formula.survey_lower(counts.low, counts.ci_lower, sums.people_cv, formula.z(counts.confidence)) * sums.scale as ci_lower,
            formula.survey_upper(counts.high, counts.ci_upper, sums.people_cv, formula.z(counts.confidence)) * sums.scale as ci_upper,
            counts.low * sums.scale as rate_min,
            counts.high * sums.scale as rate_max,
            adjusted.estimate as adjusted_rate,
            adjusted.ci_lower as adjusted_rate_ci_lower,
            adjusted.ci_upper as adjusted_rate_ci_upper,
            adjusted.low as adjusted_rate_min,
            adjusted.high as adjusted_rate_max,
            coalesce(adjusted.note, counts.note) as remark
        from sums
        inner join figures as counts on sums.key = counts.key and not counts.is_adjusted
        inner join figures as adjusted on sums.key = adjusted.key and adjusted.is_adjusted
    )
    {{ labelled_result() }};
{% endmacro %}
