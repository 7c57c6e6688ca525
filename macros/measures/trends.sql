{#
  The figures that have a trend, in each period of the series in `groups`, which has labels, block_id and stratum_id.
  Periods are compared in the age bands that they all share.
#}
{% macro trend_figures(groups) %}
    {%- set kept = 'series_id, place_in_trend, rebanded_series_id' %}
    with rebanded_series as not materialized (
        select counterpart_id as series_id, min(rebanded_id) as rebanded_id
        from {{ fact('rebandings') }} where comparison = 'periods' group by counterpart_id
    ),

    in_series as not materialized (
        select
            given.*,
            formula.group_id(blocks.all_periods_block_id, given.stratum_id) as series_id,
            blocks.all_periods_block_id,
            blocks.place_in_trend,
            rebanded_series.rebanded_id as rebanded_series_id
        from {{ groups }} as given
        inner join {{ fact('blocks') }} as blocks on given.block_id = blocks.block_id
        left join rebanded_series on formula.group_id(blocks.all_periods_block_id, given.stratum_id) = rebanded_series.series_id
    ),

    trend_groups as (select *, age_problem is not null as lacks_ages from ({{ with_cells('in_series') }})),

    trend_bands as ({{ in_shared_bands('trend_groups', "'periods'", 'own.series_id') }}),

    trend_pairs as (
        select pairs.*, rebanded_series.series_id is not null as is_reference_rebanded
        from ({{ with_references('(select * from in_series where place_in_trend is not null)') }}) as pairs
        left join rebanded_series on formula.group_id(pairs.all_periods_block_id, pairs.reference_stratum_id) = rebanded_series.series_id
    )

    select
        * exclude (original_id, low, high, ci_lower, ci_upper),
        original_id as group_id,
        pow(se / nullif(estimate, 0), 2) as log_variance,
        false as bands_differ
    from ({{ headline_figures(
        'trend_bands', labels() ~ ', original_id, lacks_ages, ' ~ kept, ['adjusted_rate', 'ypll_rate', 'crude_rate', 'life_expectancy']) }})
    union all by name
    select
        {{ labels() }}, {{ kept }}, dimension, reference, standard, log_variance, reliable, note,
        formula.group_id(block_id, own_stratum_id) as group_id,
        measure || '_ratio' as measure,
        ratio as estimate,
        ratio * sqrt(log_variance) as se,
        measure != 'crude_rate' and (rebanded_series_id is not null or is_reference_rebanded) as bands_differ
    from ({{ disparities('trend_pairs', kept ~ ', is_reference_rebanded') }})
{% endmacro %}

{#
  One straight line for each series of trend_figures(): weighted least squares of its logarithm on the year, with a t interval.
  `figures` lists its points in order of time.
#}
{% macro trend_lines(source) %}
    with series as (
        select
            {{ labels(but=['period']) }}, series_id, measure, standard, dimension, reference,
            arg_min({{ label('period') }}, group_id) filter (where place_in_trend is not null) as {{ label('period') }},
            min(group_id) filter (where place_in_trend is not null) as group_id,
            any_value(case when not starts_with(measure, 'crude_rate') and not bands_differ
                then say.shared_bands(rebanded_series_id) end) as series_caveat,
            {#- Rates that came with neither counts nor errors have no variance, and weigh the same. #}
            count(log_variance) filter (where place_in_trend is not null) = 0 as is_unweighted,
            list(struct_pack(
                x := place_in_trend.x, group_id, period := {{ label('period') }}, place := place_in_trend,
                estimate, se, log_variance, reliable, note, bands_differ,
                {#- A rate for the period is higher in a longer month. A ratio or a life expectancy is not. #}
                scale := case when dimension is null and measure != 'life_expectancy' then place_in_trend.rate_years else 1 end
            )) filter (where place_in_trend is not null) as given_points
        from {{ source }}
        group by all
        {#- Without ages, the crude rate is all there is. #}
        having count(place_in_trend) > 0 and case measure
            when 'crude_rate' then bool_and(lacks_ages) when 'life_expectancy' then not bool_and(lacks_ages) else true end
    ),

    logarithms as (
        select * exclude (given_points), [
            struct_insert(p, y := ln(nullif(p.estimate, 0) / p.scale), w := case
                when p.estimate != 0 and not p.place.is_left_out and not p.bands_differ
                    then case when is_unweighted then 1 else 1 / nullif(p.log_variance, 0) end
            end) for p in given_points
        ] as figures
        from series
    ),

    moments as (
        select
            lines.*,
            datasets.dataset_id, datasets.match_joinpoint, datasets.trend_note, datasets.is_seasonal, datasets.trend_periods,
            datasets.t_quantiles,
            list_filter(figures, lambda p: not p.place.is_left_out) as used,
            list_sort(list_filter([case when p.place.is_provisional then p.period end for p in figures], lambda each: each is not null))
                as provisional_periods,
            list_sum([p.w * p.x for p in figures]) / list_sum([p.w for p in figures]) as mean_x,
            list_sum([p.w * p.y for p in figures]) / list_sum([p.w for p in figures]) as mean_y,
            {#- From the first of 24 months to the last is 1.92 years, and of 8 quarters 1.75. #}
            datasets.is_seasonal and list_max([p.x for p in figures]) - list_min([p.x for p in figures]) < 1.74 as is_within_seasons
        from logarithms as lines
        inner join {{ fact('datasets') }} as datasets on lines.{{ label('dataset') }} = datasets.dataset
    ),

    slopes as (
        select
            *,
            len(used) as points,
            list_sum([p.w * pow(p.x - mean_x, 2) for p in figures]) as sxx,
            list_sum([p.w * (p.x - mean_x) * (p.y - mean_y) for p in figures]) as sxy,
            list_sum([p.w * pow(p.y - mean_y, 2) for p in figures]) as syy,
            case when list_count([p.w for p in used]) = len(used) and len(used) >= 3 and not is_within_seasons
                then sxy / sxx end as slope,
            {#- Figures that happen to lie close to the line are no surer than their own errors say. #}
            case when is_unweighted or match_joinpoint then 0 else 1 end as least_scatter,
            list_bool_and([p.reliable for p in used]) as reliable
        from moments
    )

    select
        {{ labels() }}, dataset_id, series_id, group_id, measure, standard, dimension, reference,
        figures, points, slope, least_scatter, reliable, is_seasonal,
        trend_periods - points - len(provisional_periods) as absent_points,
        exp(mean_y) as middle_value,
        list_min([p.place.first_year for p in used]) as year_from,
        list_max([p.place.last_year for p in used]) as year_to,
        case when points >= 3 then t_quantiles[points - 2] end
        * sqrt(greatest(least_scatter, (syy - slope * sxy) / nullif(points - 2, 0)) / nullif(abs(sxx), 0)) as margin,
        say.all_of([
            case
                when points < 3 then say.note('too_few_periods', 'A trend needs three periods or more.')
                when is_within_seasons
                    then say.note('too_few_periods', 'In so short a time, the seasons pass for a trend. Add years.')
                else list_min([case
                    when p.w is not null then null
                    when p.bands_differ then say.bands_differ()
                    when p.estimate = 0 then say.note('no_deaths', p.period || ': no deaths. Pool years.')
                    when p.note is null then say.note('no_variance', p.period || ': no variance.')
                    else say.about(p.period, p.note)
                end for p in used])
            end,
            case when slope is not null and not reliable then say.doubtful('the trend', 'a period has too few deaths') end,
            say.note('provisional_left_out', 'Left out as provisional: ' || list_aggregate(provisional_periods, 'string_agg', ', ') || '.'),
            series_caveat,
            trend_note
        ]) as note
    from slopes
{% endmacro %}
