{% macro define_places() %}
    {# Whether a distance is more than its margin, whose square is given. #}
    create or replace macro formula.is_clear(distance, squared_margin) as distance * abs(distance) > squared_margin;

    {#
      Ranks the rows of each `sibling_set` in a table that has row_key, value, value_min, value_max, ci_lower and ci_upper.
      Two rows differ clearly where the interval of their difference is clear of zero, wherever their hidden counts lie.
      A row has no single rank if it has only a range, or lies within the range of one that has.

      To compare every pair of 85,000 tracts takes minutes. So rows with like figures and like margins are put in tiles of 16,
      and a tile's rows are looked at only where its corners do not settle them all.
    #}
    create or replace macro formula.ranks_of(figures) as table
    with known as (
        select row_key, sibling_set, value, value_min as low, value_max as high,
            pow(value_min - ci_lower, 2) as below, pow(ci_upper - value_max, 2) as above
        from query_table(figures) where value_min is not null
    ),
    {#- To find the rows below is to find those above, with the signs turned. #}
    ends as (
        select row_key, sibling_set, 1 as direction, low, below, high, above from known
        union all
        select row_key, sibling_set, -1 as direction, -high, above, -low, below from known
    ),
    strips as (
        select sibling_set, direction, low, below,
            floor(row_number() over (side order by below) / sqrt(16 * count(*) over side)) as strip
        from ends
        where low is not null and below is not null
        window side as (partition by sibling_set, direction)
    ),
    tiled as (
        select *, row_number() over (order by sibling_set, direction, strip, low) // 16 as tile from strips
    ),
    tiles as (
        select sibling_set, direction, tile, count(*) as size,
            min(low) as lowest, max(low) as highest, min(below) as narrowest, max(below) as widest
        from tiled
        group by sibling_set, direction, tile
    ),
    reached as (
        select own.*, tiles.tile, tiles.size,
            formula.is_clear(tiles.lowest - own.high, tiles.widest + own.above) as is_settled
        from ends as own
        inner join tiles on own.sibling_set = tiles.sibling_set and own.direction = tiles.direction
        where formula.is_clear(tiles.highest - own.high, tiles.narrowest + own.above)
    ),
    compared as (
        select own.row_key, own.direction, case
            when own.is_settled then own.size
            when formula.is_clear(other.low - own.high, other.below + own.above) then 1
        end as clear
        from reached as own
        left join tiled as other
            on case when not own.is_settled then own.tile end = other.tile
            and own.sibling_set = other.sibling_set and own.direction = other.direction
    ),
    limits as (
        select row_key, sum(clear) filter (direction = 1) as clearly_above, sum(clear) filter (direction = -1) as clearly_below
        from compared
        group by row_key
    ),
    {#- Going up the scale, count the ranges that have begun and those that have ended. #}
    marks as (
        select row_key, sibling_set, coalesce(value, low) as position, case when value is null then -1 else 0 end as kind from known
        union all
        select row_key, sibling_set, high, 1 from known where value is null and high is not null
    ),
    beside_ranges as (
        select row_key, count_if(kind = -1) over so_far as begun, count_if(kind = 1) over so_far as ended
        from marks
        window so_far as (partition by sibling_set order by position, kind)
        qualify kind = 0
    )
    select
        row_key,
        cast(count(*) over siblings as integer) as areas,
        areas - count(value) over siblings as ranges,
        cast(case when begun = ended then rank() over (siblings order by value desc nulls last) + ranges - begun end as integer)
            as rank,
        cast(1 + coalesce(clearly_above, 0) as integer) as rank_lower,
        cast(areas - coalesce(clearly_below, 0) as integer) as rank_upper
    from known left join limits using (row_key) left join beside_ranges using (row_key)
    window siblings as (partition by sibling_set);

    {# list_dot_product refuses a NULL, even in a row that does not ask for it. #}
    create or replace macro formula.sum_of_products(one, other) as
        list_sum(list_transform(list_zip(one, other), lambda pair: pair[1] * pair[2]));

    create or replace macro formula.side_of(low, high, other_low, other_high) as case
        when low > other_high then 'higher'
        when high < other_low then 'lower'
        when low + other_low is not null then 'unclear'
    end;

    {# Expected deaths weigh the ages otherwise than the standard does, so the two can point different ways. #}
    create or replace macro formula.unless_contrary(verdict, side) as
        case when verdict != side and side != 'unclear' then 'unclear' else verdict end;

    {# How many times wider a normal interval is at another level. #}
    create or replace macro formula.wider(confidence, level) as
        formula.normal_inverse((1 + level) / 2) / formula.normal_inverse((1 + confidence) / 2);

    create or replace macro say.ranges_ranked(ranges) as case when ranges > 0 then say.note('ranges_ranked',
        'Hidden counts leave only a range for ' || ranges || ' of the areas, so some ranks are only intervals.') end;

    create or replace macro say.smoothed(outcome, is_by_age) as case outcome
        when 'too_few_areas' then say.note('too_few_areas', 'Smoothing needs five areas or more, and some deaths.')
        else say.also(
            say.note('modelled', 'Modelled: drawn toward the other areas, '
                || case when is_by_age then 'with the age pattern of the whole.' else 'and not adjusted for age.' end),
            case when outcome = 'no_spread'
                then say.note('no_spread', 'The areas differ no more than chance, so all get one rate.') end)
    end;
{% endmacro %}
