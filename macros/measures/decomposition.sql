{# Each group's life table in the bands that it shares with another group: see beside(). `overall` has its cells in its own bands. #}
{% macro life_to_compare(source, other, other_block='block_id') %}
    with side_groups as (select *, {{ overall() }} as overall from ({{ with_cells(source) }})),
    side_shared as ({{ beside('side_groups', other, other_block) }})
    select * from ({{ with_life_expectancy('side_shared') }})
{% endmacro %}

{# A list's months and quarters have no life table, and would fill a mart with empty rows. #}
{% macro is_long_enough_to_decompose() -%}
    not (blocks.is_from_months and blocks.life_table_problem.codes is not distinct from 'under_a_year')
{%- endmacro %}

{#
  Arriaga's parts of the difference between two life expectancies, shared among the causes by their difference in rates.

  Takes  a row for each pair of groups of all causes, with their labels; block_id and stratum_id; reference_block_id and
         reference_stratum_id; shared_part, which is the part of the smaller side's deaths that the other has too; and `kept`
  Gives  a row for each band and cause: the labels, `kept`, cause, age_from, age_to, `part`, and the cause's `total` over all ages,
         each with years, ci_lower and ci_upper; note, caveat, reference_caveat, reliable
#}
{% macro decomposition(pairs, kept, listed='causes.is_exclusive') %}
    {%- set pair = labels() ~ ', own_block_id, own_stratum_id, reference_block_id, reference_stratum_id, shared_part, ' ~ kept %}
    with own_side as (
        select
            {{ pair }},
            reference_block_id as block_id,
            reference_stratum_id as stratum_id,
            struct_pack(group_id, life, life_table := {{ rated_life_table() }}, overall, caveat) as own
        from ({{ life_to_compare('(select *, block_id as own_block_id from ' ~ pairs ~ ')', 'reference_stratum_id', 'reference_block_id') }})
    ),

    by_age as (
        select
            {{ pair }},
            own.overall as own_overall,
            overall as their_overall,
            formula.ages_of(own.life_table) as own_ages,
            formula.ages_of(life_table) as their_ages,
            case
                when shared_part = 1 then formula.expectancy_correlation(
                    list_filter(formula.side_by_side(own.life_table, life_table), lambda p: p.theirs.age_from is not null))
                else formula.overlap_correlation(shared_part, own.life.se, life.se)
            end as life_r,
            own.life as own_life,
            {{ rated_life_table() }} as their_life_table,
            struct_pack(
                parts := {{ arriaga('own.life_table', 'their_life_table') }},
                is_known := own.life.estimate * life.estimate is not null,
                z,
                ci_lower := formula.difference_lower(own_life, life, life_r),
                ci_upper := formula.difference_upper(own_life, life, life_r),
                note := say.also(say.compared(own.life, life), say.shared_bands(least(own.group_id, group_id))),
                caveat := own.caveat,
                reference_caveat := caveat,
                reliable := own.life.reliable and life.reliable
            ) as whole
        from ({{ life_to_compare('own_side', 'own_stratum_id', 'own_block_id') }})
    ),

    {#- Each pair once for all causes, and once for each that is `listed`: as a rule, those that share no deaths. #}
    by_cause as (
        select by_age.*, causes.block_id, theirs.block_id as their_cause_block_id, own_stratum_id as stratum_id
        from by_age
        inner join {{ fact('blocks') }} as causes
            on by_age.own_block_id = causes.all_causes_block_id and ({{ listed }} or causes.cause = 'All')
        inner join {{ fact('blocks') }} as theirs on by_age.reference_block_id = theirs.all_causes_block_id and causes.cause = theirs.cause
    ),

    own_causes as (
        select
            {{ pair }}, whole, their_overall, their_ages, provisional_note as own_provisional_note,
            their_cause_block_id as block_id,
            reference_stratum_id as stratum_id,
            {{ cause_rates('cause_cells', 'own_ages') }} as own_rates
        from (select *, case when cause != 'All' then {{ cause_cells('own_overall') }} end as cause_cells from ({{ with_cells('by_cause') }}))
    ),

    cause_rates as (
        select
            {{ pair }}, whole, cause, is_cause_in_doubt, own_provisional_note, own_rates,
            {{ cause_rates('cause_cells', 'their_ages') }} as their_rates
        from (select *, case when cause != 'All' then {{ cause_cells('their_overall') }} end as cause_cells from ({{ with_cells('own_causes') }}))
    ),

    by_pair as (
        select
            {{ pair }},
            any_value(whole) filter (where cause = 'All') as whole,
            coalesce(list(struct_pack(
                cause, is_cause_in_doubt, provisional_note := own_provisional_note, own_rates, their_rates,
                own_ages := formula.ages_of(own_rates), their_ages := formula.ages_of(their_rates)
            )) filter (where cause != 'All'), []) as causes
        {#- Without the unnest(), DuckDB 2.0 aggregates below the joins, which takes seconds even for a few rows. #}
        from (select * exclude (whole), unnest([whole]) as whole from cause_rates)
        group by all
    ),

    bands as (select {{ pair }}, causes, whole.* exclude (parts), unnest(whole.parts) as band from by_pair),

    shared_out as (
        select
            * exclude (causes),
            [
                struct_pack(
                    cause := c.cause, own := c.band.own.rate, theirs := c.band.theirs.rate, provisional_note := c.provisional_note,
                    note := say.also(
                        case when c.band.own.rate.low < c.band.own.rate.high or c.band.theirs.rate.low < c.band.theirs.rate.high
                            then say.of_range(0, 1, true, false, c.is_cause_in_doubt) end,
                        say.wider_bands(c.band.own.is_spread)))
                for c in list_filter(
                    [
                        struct_pack(
                            cause := each.cause, is_cause_in_doubt := each.is_cause_in_doubt, provisional_note := each.provisional_note,
                            band := struct_pack(
                                own := formula.at_age(each.own_rates, each.own_ages, band.age_from),
                                theirs := formula.at_age(each.their_rates, each.their_ages, band.age_from)))
                        for each in causes],
                    lambda found: found.band.own.is_known and found.band.theirs.is_known)
            ] as shares
        from bands
    ),

    listed as (
        select
            * exclude (shares),
            unnest(
                [struct_pack(cause := 'All', own := band.own, theirs := band.theirs, provisional_note := null, note := null)]
                || shares
                || case when len(shares) = 0 then [] else [struct_pack(
                    cause := 'Remainder',
                    own := formula.remaining_rate(band.own, [s.own for s in shares]),
                    theirs := formula.remaining_rate(band.theirs, [s.theirs for s in shares]),
                    provisional_note := list_max([s.provisional_note for s in shares]),
                    note := list_min([s.note for s in shares]))] end
            ) as share
        from shared_out
    ),

    parts as (
        select
            * exclude (band, share),
            share.cause, share.note as cause_note, share.provisional_note, band.age_from, band.age_to, band.bands,
            case when is_known then formula.part_of_difference(
                band.years_per_rate, share.own, share.theirs, band.own_people, band.their_people, shared_part) end as own_part,
            {#- Where the rates are equal or nearly so, the derivative leaves a little over. It is no listed cause's. #}
            case when is_known and share.cause in ('All', 'Remainder')
                then band.years - band.years_per_rate * (band.own.rate - band.theirs.rate) else 0 end as rest
        from listed
    ),

    totals as (
        select
            *,
            own_part.years + rest as years,
            struct_pack(
                years := sum(own_part.years + rest) over cause_rows,
                below := sum(own_part.below) over cause_rows,
                above := sum(own_part.above) over cause_rows,
                variance := sum(own_part.variance) over cause_rows,
                one_death := max(own_part.one_death) over cause_rows) as summed,
            count(own_part.years) over cause_rows = max(bands) over cause_rows as has_every_band
        from parts
        window cause_rows as (partition by {{ pair }}, cause)
    )

    select
        {{ labels() }}, {{ kept }}, cause, age_from, age_to,
        formula.with_limits(years, own_part, z) as part,
        case when has_every_band then case
            when cause = 'All' then struct_pack(years := summed.years, ci_lower, ci_upper)
            else formula.with_limits(summed.years, summed, z)
        end end as total,
        coalesce(note, cause_note) as note,
        say.with_provisional(caveat, provisional_note) as caveat,
        reference_caveat,
        reliable
    from totals
{% endmacro %}

{#
  A group's life table, in which each band also has its `rate` with the range that hidden counts leave, and `people`: the
  population in which a plain count would have the band's error. That is NULL for rates that came without counts.
#}
{% macro rated_life_table() -%}
    [
        struct_insert(
            found.band,
            rate := struct_pack(
                rate := found.band.mx,
                low := least(found.band.mx, list_sum([c.deaths_min for c in found.cells]) / nullif(found.band.population, 0)),
                high := greatest(found.band.mx, list_sum([c.deaths_max for c in found.cells]) / nullif(found.band.population, 0))),
            people := case when has_counts then found.band.population
                / greatest(1, found.band.variance / nullif(pow(found.band.per_death, 2) * found.band.deaths, 0)) end)
        for found in [
            struct_pack(band := life_band, cells := case when has_hidden then list_filter(
                cells, lambda each: each.age_from >= life_band.age_from and each.age_from < life_band.age_to) end)
            for life_band in life_table]
    ]
{%- endmacro %}

{#
  Each band's part of the difference between the life tables `own` and `theirs` (Arriaga 1984), written so that the parts
  add up to the difference in life expectancy. years_per_rate is that for each unit of the difference in rates.
#}
{% macro arriaga(own, theirs) -%}
    [
        struct_pack(
            age_from := b.own.age_from, age_to := b.own.age_to, years := b.years, bands := len({{ own }}),
            own := b.own.rate, theirs := b.theirs.rate, own_people := b.own.people, their_people := b.theirs.people,
            years_per_rate := case
                when abs(b.own.mx - b.theirs.mx) > 1e-7 then b.years / (b.own.mx - b.theirs.mx)
                {#- Where the rates are equal, it is the derivative. #}
                when b.own.age_to = formula.open_age() then -b.theirs.survivors / nullif(b.own.mx * b.theirs.mx, 0)
                when b.own.qx = 1 then 0
                else -b.theirs.survivors * (b.unlived + b.own.next_ex) * (b.own.age_to - b.own.age_from)
                    / ((1 + b.unlived * b.own.mx) * (1 + b.unlived * b.theirs.mx))
            end)
        for b in [
            struct_insert(
                p,
                unlived := formula.years_unlived(p.own.age_from, p.own.age_to),
                years := p.theirs.survivors * (coalesce(p.own.ex, 0) - coalesce(p.theirs.ex, 0))
                    - p.theirs.survivors * (1 - p.theirs.qx) * (p.own.next_ex - p.theirs.next_ex))
            for p in list_filter(
                formula.side_by_side(formula.with_next_ex({{ own }}), formula.with_next_ex({{ theirs }})),
                lambda each: each.theirs.age_from is not null)]
    ]
{%- endmacro %}

{# The death rate of a group of one cause in each of the bands that start at `cuts`. #}
{% macro cause_rates(overall, cuts) -%}
    [
        struct_pack(
            age_from := band.age_from,
            rate := struct_pack(
                rate := formula.likeliest(band.fewest, band.most, is_cause_in_doubt) / band.people,
                low := band.fewest / band.people, high := band.most / band.people),
            is_known := band.fewest is not null,
            is_spread := band.is_spread)
        for band in [
            struct_pack(
                age_from := its_cells[1].age_from,
                fewest := formula.sum_of_all([c.cause_min for c in its_cells]),
                most := list_sum([c.cause_max for c in its_cells]),
                people := case when list_sum([c.population for c in its_cells]) = 0 then 1 else list_sum([c.population for c in its_cells]) end,
                is_spread := list_bool_or([c.is_spread for c in its_cells]))
            for its_cells in formula.cut_at({{ overall }}, {{ cuts }})]
    ]
{%- endmacro %}
