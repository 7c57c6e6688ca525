{#
  The mean and the median age of each group's deaths, in completed years.

  Takes  exact_ages, which lists the `deaths` at each `age` where death records give them. Otherwise the cells serve
  Gives  mean_age and median_age; and aged_note, which holds for both
#}
{% macro with_ages_at_death(source) %}
    with aged_deaths as (
        select
            * exclude (exact_ages),
            len(exact_ages) > 0 is true as is_exact,
            case when is_exact then [struct_pack(age_from := e.age, width := 1, fewest := e.deaths, most := e.deaths) for e in exact_ages] else [
                struct_pack(
                    age_from := c.age_from,
                    {#- Those who die from 95 or from 100 are two years older on average, and from 90 four. #}
                    width := case when c.age_to = formula.open_age() then greatest(5, 81 - 4 * c.age_from // 5) else c.age_to - c.age_from end,
                    fewest := c.deaths_min / case when c.is_official then c.death_weight else 1 end,
                    most := case when is_cause_in_doubt then c.deaths_min else c.deaths_max end
                        / case when c.is_official then c.death_weight else 1 end)
                for c in cells if c.deaths_max > 0
            ] end as aged,
            case when not is_exact and cells[-1].age_to = formula.open_age() and cells[-1].deaths_max > 0 then cells[-1].age_from end as open_from,
            case when not is_exact then list_max([c.age_to - c.age_from for c in cells if c.deaths_max > 0 and c.age_to < formula.open_age()]) end
                as widest,
            case
                when not has_counts then say.needs_counts()
                when is_exact then null
                else coalesce(age_problem, say.no_deaths_at(no_deaths_at), case when widest > 15 then
                    say.note('ages_too_coarse', 'This needs ages in bands of up to 15 years.') end)
            end as ages_problem
        from {{ source }}
    ),

    aged_middles as (
        select
            *,
            formula.pulling(aged, 0, 0) as middle_bands,
            list_sum([b.n for b in middle_bands]) as aged_count,
            list_sum([b.fewest for b in aged]) / case when is_official then 1 else death_weight end as recorded,
            case when list_bool_or([b.fewest < b.most for b in aged]) then [-1, 1] else [] end as directions
        from aged_deaths
    ),

    aged_figures as (
        select *, formula.mean_age(middle_bands) as middle_mean, formula.median_age(middle_bands) as middle_median from aged_middles
    ),

    {#- The counts that pull hardest depend on the figure itself, which settles within a few rounds (Dinkelbach's iteration). #}
    aged_ends as (
        select
            *
            {%- for name in ['mean', 'median'] %},
            [
                list_reduce([middle_{{ name }}, 0, 0, 0, 0, 0], lambda so_far, _: coalesce(
                    [formula.{{ name }}_age(pulled) for pulled in [formula.pulling(aged, so_far + 0.25 * way, way)]][1], so_far
                )) for way in directions
            ] || [middle_{{ name }}] as {{ name }}_ends
            {%- endfor %},
            {#- The ranks of the median's limits, and for the mean Student's t by Fisher's expansion. #}
            z * aged_count / sqrt(nullif(recorded, 0)) / 2 as rank_margin,
            formula.ages_at_ranks(middle_bands, [floor(aged_count / 2 + 0.5 - rank_margin), ceil(aged_count / 2 + 0.5 + rank_margin)]) as ranked,
            case when recorded > 1 then sqrt(
                list_sum([b.n * (pow(b.age_from + (b.width - 1) / 2 - middle_mean, 2) + (b.width * b.width - 1) / 12) for b in middle_bands])
                / aged_count / (recorded - 1)) end as mean_se,
            z * mean_se * (1 + (z * z + 1) / (4 * (recorded - 1))) as mean_margin
        from aged_figures
    ),

    aged_limits as (
        select
            *,
            [
                struct_pack(
                    middle := middle_mean, low := list_min(mean_ends), high := list_max(mean_ends), se := mean_se,
                    below := mean_margin, above := mean_margin,
                    is_open := open_from < 95 and aged[-1].most > 0.02 * aged_count),
                struct_pack(
                    middle := middle_median, low := list_min(median_ends), high := list_max(median_ends), se := (ranked[2] - ranked[1]) / 2 / z,
                    below := middle_median - ranked[1],
                    above := case when ranked[2] < coalesce(open_from, formula.open_age()) then ranked[2] - middle_median end,
                    is_open := list_max(median_ends) > open_from - 1)
            ] as limits,
            say.all_of([
                case when recorded < 20 then say.doubtful('the age', 'it rests on under 20 deaths') end,
                case when widest > 1 then say.note('from_age_bands', 'The deaths of each age band are taken to lie evenly over its years.') end,
                case when is_cause_in_doubt and deaths_min < deaths_max
                    then say.note('known_causes', 'Only the deaths known to be of this cause count.') end
            ]) as aged_note
        from aged_ends
    ),

    aged_results as (
        select *, [
            case
                when ages_problem is not null then formula.no_figure(ages_problem)
                when f.middle is null then formula.no_figure(say.note('no_deaths', 'There are no deaths of known age.'))
                when f.is_open then formula.no_figure(say.note('in_open_band',
                    'A figure that depends on the ages within the open last band is not known. Give finer old ages, or death records.'))
                else struct_pack(
                    estimate := case when f.is_firm then f.middle end, se := case when f.is_firm then f.se end, low := f.low, high := f.high,
                    ci_lower := case when f.below is not null then greatest(0, f.low - f.below) end, ci_upper := f.high + f.above,
                    reliable := formula.is_reliable(reliability, recorded, null), note := say.hidden(f.low, f.high, f.is_firm, false))
            end
            for f in [struct_insert(each, is_firm := formula.is_firm(each.middle, each.low, each.high, each.se)) for each in limits]
        ] as found_ages
        from aged_limits
    )

    select
        * exclude (
            is_exact, aged, open_from, widest, ages_problem, middle_bands, aged_count, recorded, directions, middle_mean, middle_median,
            mean_ends, median_ends, rank_margin, ranked, mean_se, mean_margin, limits, found_ages
        ) replace (case when coalesce(found_ages[1].low, found_ages[2].low) is not null then aged_note end as aged_note),
        found_ages[1] as mean_age,
        found_ages[2] as median_age
    from aged_results
{% endmacro %}

{# Each row of `groups`, which has the columns `keys` with block_id and stratum_id, and its exact_ages from death records. #}
{% macro with_exact_ages(groups, keys) %}
    with listed_ages as (
        select {{ keys }}, age, sum(deaths) as deaths
        from (
            select own.*, cast(null as integer) as age, cast(null as double) as deaths from {{ groups }} as own
            union all
            select own.*, ages.age, ages.deaths
            from {{ groups }} as own
            inner join (
                select blocks.block_id, blocks.dataset, blocks.cause, blocks.age_from, blocks.age_to, unnest(periods.death_periods) as period
                from {{ fact('blocks') }} as blocks
                inner join {{ fact('periods') }} as periods on blocks.dataset = periods.dataset and blocks.period = periods.period
            ) as blocks on own.block_id = blocks.block_id
            inner join {{ fact('record_strata') }} as contained on own.stratum_id = contained.outer_stratum_id
            inner join {{ fact('death_ages') }} as ages
                on contained.stratum_id = ages.stratum_id and blocks.cause = ages.cause and blocks.period = ages.period
            where ages.age >= blocks.age_from and ages.age < blocks.age_to
        )
        group by all
    )

    select {{ keys }}, list_sort(list(struct_pack(age, deaths)) filter (where age is not null)) as exact_ages from listed_ages group by all
{% endmacro %}
