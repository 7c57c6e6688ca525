-- In each period, the groups of the finest cross-classification that neither repeats nor loses deaths,
-- and the totals above them.
with

candidates as (select * from {{ ref('int_finest_candidates') }}),

periods as (select * from {{ ref('int_periods') }}),

-- Here a cause has a range because its coding is in doubt, while the deaths from all causes are known.
doubted as (
    select datasets.dataset_id
    from ({{ input_table('issues') }}) as issues
    inner join {{ ref('stg_datasets') }} as datasets on issues.dataset = datasets.dataset
    where issues.code in (
        'no_code', 'heaped_under_r99', 'nature_of_injury', 'split_categories', 'cause_limits', 'codes_unlisted'
    )
),

-- Parts that exceed their total by more than rounding would must overlap, whatever their labels say.
overfull as (
    select
        parts.dataset_id,
        parts.divided_by,
        parts.is_of_a_cause
    from (
        select
            *,
            unnest(list_distinct([all_causes_id, top_id])) as total_id
        from candidates
    ) as parts
    inner join candidates as totals on parts.total_id = totals.group_id
    group by parts.dataset_id, parts.divided_by, parts.is_of_a_cause, totals.group_id
    having sum(parts.deaths_min) > 1.01 * max(totals.deaths_max)
),

sizes as (
    select
        dataset_id,
        period,
        divided_by,
        is_of_a_cause,
        count(*) as group_count,
        count(top_id) > 0 as has_top,
        sum(deaths_min) as fewest,
        sum(deaths_max) as most
    from candidates
    anti join overfull using (dataset_id, divided_by, is_of_a_cause)
    group by all
),

judged as (
    select
        *,
        -- With no total above it, what a cross-classification leaves out would be lost.
        not has_top
        and max(most) over (partition by dataset_id, period, divided_by order by is_of_a_cause) + 1e-6
        < max(fewest) over (partition by dataset_id, period) as is_short,
        -- A sum would lack the deaths of such causes.
        is_of_a_cause and fewest < most and dataset_id in (select doubted.dataset_id from doubted) as is_in_doubt
    from sizes
),

cross_classifications as (
    select * from judged
    qualify row_number() over (
        partition by dataset_id, period
        order by
            is_short asc, is_in_doubt asc, len(divided_by) + cast(is_of_a_cause as integer) desc,
            group_count desc, divided_by asc, is_of_a_cause asc
    ) = 1
)

select
    candidates.*,
    cross_classifications.divided_by as cross_classification,
    cross_classifications.is_of_a_cause as is_by_cause,
    -- A territory stands beside its nation even where that is not divided.
    candidates.is_of_a_cause <= is_by_cause and (
        candidates.divided_by = cross_classification
        or (candidates.is_outside and candidates.divided_by = list_sort(list_append(cross_classification, 'area')))
    ) as is_crossed,
    -- These hold all of the period's deaths once.
    coalesce(
        candidates.top_id = candidates.group_id, is_crossed and (candidates.all_causes_id is null or not is_by_cause)
    ) as is_counted,
    periods.starts_on,
    periods.ends_on
from candidates
inner join cross_classifications
    on candidates.dataset_id = cross_classifications.dataset_id and candidates.period = cross_classifications.period
left join periods on candidates.dataset_id = periods.dataset_id and candidates.period = periods.period
where is_crossed or is_counted
