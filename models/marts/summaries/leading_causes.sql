-- Each group's causes in rank by deaths and by years lost, with the doubt that hidden counts leave.
with

labels as (select * from {{ ref('int_group_labels') }}),

groups as (select * from {{ ref('int_groups') }}),

blocks as (select * from {{ ref('int_blocks') }}),

years_lost as (
    select
        *,
        'ypll' as measure
    from {{ ref('int_ypll') }}
    union all by name
    select
        *,
        'yll' as measure
    from {{ ref('int_yll') }}
),

-- Each list is ranked on its own.
ranked_groups as (
    select * from (
        select
            groups.group_id,
            groups.all_causes_id,
            blocks.overlaps_rivals,
            unnest(blocks.ranked_in) as cause_list
        from groups
        inner join blocks on groups.block_id = blocks.block_id
        where blocks.is_rankable
    )
    qualify
        count(*) over (partition by all_causes_id, cause_list) > 1
        or all_causes_id in (select overall.group_id from groups as overall)
),

involved as (select unnest([group_id, all_causes_id]) as group_id from ranked_groups),

burdens as (
    select
        group_id,
        'deaths' as measure,
        deaths_min as low,
        deaths_max as high,
        (low + high) / 2 as middle,
        formula.is_firm(middle, low, high, sqrt(middle)) as is_firm,
        case when is_firm then middle end as estimate,
        death_weight * formula.poisson_lower(low / death_weight, confidence) as ci_lower,
        death_weight * formula.poisson_upper(high / death_weight, confidence) as ci_upper,
        formula.is_reliable(reliability, low / death_weight, null) as reliable,
        case
            when low is null then coalesce(say.no_deaths_at(no_deaths_at), say.needs_counts())
            else say.hidden(low, high, is_firm, false)
        end as note
    from groups
    semi join involved using (group_id)
    union all by name
    -- A count of years is the same under every standard.
    select distinct on (group_id, measure) *
    from years_lost
    semi join involved using (group_id)
    where not is_adjusted
),

causes as (select * from burdens inner join ranked_groups using (group_id)),

-- Equal sums of years may differ in their last digits, so a lead must be more than that.
rivalries as (
    select
        causes.group_id,
        causes.measure,
        causes.cause_list,
        1e-12 * causes.high as noise,
        rivals.low + rivals.high > causes.low + causes.high + noise as is_behind,
        rivals.low > causes.high + noise as is_surely_behind,
        rivals.group_id != causes.group_id and coalesce(rivals.high > causes.low + noise, true) as may_be_behind,
        -- Where the ranges overlap, their middles decide only if both are estimates.
        may_be_behind and not is_surely_behind and rivals.low is not null
        and not (causes.is_firm and rivals.is_firm) as is_open
    from causes
    inner join causes as rivals
        on
            causes.all_causes_id = rivals.all_causes_id and causes.measure = rivals.measure
            and causes.cause_list = rivals.cause_list
    where causes.low is not null
),

ranks as (
    select
        group_id,
        measure,
        cause_list,
        case when not bool_or(is_open) then 1 + count(*) filter (where is_behind) end as rank,
        1 + count(*) filter (where is_surely_behind) as rank_min,
        1 + count(*) filter (where may_be_behind) as rank_max
    from rivalries
    group by group_id, measure, cause_list
),

shares as (
    select
        causes.group_id,
        causes.measure,
        causes.cause_list,
        ranks.rank,
        ranks.rank_min,
        ranks.rank_max,
        -- The middle of a range would pass for a count.
        if(causes.measure = 'deaths', formula.exactly(causes.low, causes.high), causes.estimate) as value,
        causes.ci_lower,
        causes.ci_upper,
        causes.reliable,
        causes.low as value_min,
        causes.high as value_max,
        100 * causes.estimate / nullif(overall.estimate, 0) as share,
        100 * causes.low / nullif(overall.high, 0) as share_min,
        100 * causes.high / nullif(overall.low, 0) as share_max,
        say.all_of([
            if(ranks.rank_min = ranks.rank_max, null, say.note(
                'rank_in_doubt',
                'Hidden or missing counts leave the rank in doubt: between '
                || ranks.rank_min || ' and ' || ranks.rank_max || '.'
            )),
            causes.note,
            if(causes.overlaps_rivals, say.note('causes_overlap', 'It shares deaths with others of its list.'), null),
            if(
                causes.all_causes_id in (select official.group_id from groups as official where official.is_official),
                say.note('official_rates', 'The share is of the deaths that the official rates imply.'), null
            ),
            if(overall.low is not null, null, say.note(
                'no_all_causes', 'A share needs the deaths from all causes. Add them, or set causes_complete.'
            ))
        ]) as note
    from causes
    left join ranks
        on causes.group_id = ranks.group_id and causes.measure = ranks.measure and causes.cause_list = ranks.cause_list
    left join burdens as overall on causes.all_causes_id = overall.group_id and causes.measure = overall.measure
)

select
    labels.* exclude (group_id),
    shares.* exclude (group_id, note, cause_list, reliable),
    shares.note.words as note,
    shares.note.codes as note_codes,
    nullif(shares.cause_list, '') as cause_list,
    shares.reliable
from shares
inner join labels on shares.group_id = labels.group_id
