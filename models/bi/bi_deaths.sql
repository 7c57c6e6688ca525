-- Deaths by the finest groups and ages, so that any sum within a dataset counts each death once.
-- The export runs this file too, so it calls no macros but stored() and of_finest_groups().
-- DuckDB 1.1 cannot read a view in which a later one stored if().
{{ config(alias='deaths') }}

with

groups as not materialized (select * from {{ of_finest_groups('group_index') }}),

datasets as (select * from {{ stored('datasets') }}),

rest_keys as (
    select
        dataset,
        group_key as rest_key
    from groups
    where group_key < 0
),

wanted as (
    select * from groups
    where is_finest or (dataset, -group_key) in (select (rest_keys.dataset, rest_keys.rest_key) from rest_keys)
),

-- A count that is missing or withheld is NULL.
bands as (
    select
        dataset,
        group_key,
        cells.age_from,
        cells.age_to,
        cells.deaths_min,
        cells.deaths_max
    from wanted
    natural inner join {{ of_finest_groups('cells') }} as cells
),

banded as (
    select
        dataset,
        group_key,
        sum(deaths_min) as fewest,
        sum(deaths_max) as most,
        count(deaths_min) filter (where age_from is not null) < count(age_from) as lacks_a_band,
        bool_or(age_from is null and deaths_min is null) as lacks_unknown_ages
    from bands
    group by dataset, group_key
),

totals as (
    select
        dataset,
        group_key,
        wanted.part_of,
        rates.deaths_min,
        rates.deaths_max,
        rates.deaths_min - coalesce(banded.most, 0) as unbanded_min,
        rates.deaths_max - coalesce(banded.fewest, 0) as unbanded_max,
        -- A total can hold deaths that no band has.
        banded.lacks_a_band is null
        or (unbanded_min > 1e-6 and (banded.lacks_a_band or not banded.lacks_unknown_ages)) is true as has_more,
        has_more and banded.fewest is null as has_no_ages
    from wanted
    natural inner join {{ of_finest_groups('crude_rates') }} as rates
    natural left join banded
),

-- A rest is a total less its parts. It has ages if all of them do.
terms as (
    select
        *,
        rest_key = -group_key as is_whole,
        count(*) over rest as sides,
        not bool_or(has_more) over rest as is_by_age
    from (
        select
            *,
            unnest([-group_key, -part_of]) as rest_key
        from totals
    ) as linked
    semi join rest_keys using (dataset, rest_key)
    window rest as (partition by dataset, rest_key)
),

-- Their bands are merged at the ages where all of them have a cut.
term_bands as (
    select
        terms.dataset,
        terms.rest_key,
        terms.is_whole,
        bands.* exclude (dataset, group_key),
        count(*) over (partition by terms.dataset, terms.rest_key, bands.age_from) = terms.sides as is_cut
    from terms
    inner join bands on terms.dataset = bands.dataset and terms.group_key = bands.group_key
    where terms.is_by_age
),

term_counts as (
    select
        * exclude (is_cut),
        case
            when age_from is not null then coalesce(
                max(case when is_cut then age_from end) over (partition by dataset, rest_key order by age_from), 0
            )
        end as cut
    from term_bands
    union all by name
    select
        dataset,
        rest_key,
        is_whole,
        deaths_min,
        deaths_max
    from terms
    where not is_by_age
),

rests as (
    select
        dataset,
        rest_key as group_key,
        min(age_from) as age_from,
        case when count(age_to) = count(*) then max(age_to) end as age_to,
        count(deaths_min) = count(*) as is_known,
        sum(case when is_whole then deaths_min else -deaths_max end) as fewest,
        sum(case when is_whole then deaths_max else -deaths_min end) as most
    from term_counts
    group by dataset, rest_key, cut
),

counts as (
    select * from bands
    anti join (select * from totals where has_no_ages) as unaged using (dataset, group_key)
    union all by name
    select
        dataset,
        group_key,
        unbanded_min as deaths_min,
        unbanded_max as deaths_max
    from totals
    where has_more
    union all by name
    select
        * exclude (is_known, fewest, most),
        case when is_known then greatest(fewest, 0) end as deaths_min,
        case when is_known then most end as deaths_max
    from rests
    where not is_known or most > 1e-6
),

-- A dataset with nothing to add up has one row, which says why.
listed as (
    select
        groups.* exclude (is_finest, group_key, part_of),
        counts.* exclude (dataset, group_key)
    from groups
    inner join counts on groups.dataset = counts.dataset and groups.group_key = counts.group_key
    where groups.is_finest
    union all by name
    select
        dataset,
        case
            when dataset in (select groups.dataset from groups)
                then 'This dataset has only rates, or counts that may share deaths. See bi.indicators.'
            else 'Build this dataset again to fill this view.'
        end as note
    from datasets
    where dataset not in (select groups.dataset from groups where groups.is_finest)
)

select
    listed.* exclude (deaths_min, deaths_max, note),
    case
        when listed.age_from is null then 'Unknown'
        -- As text, 100 would come before 11.
        else case when listed.age_from < 100 then '' else 'Age ' end || case
            when listed.age_to is null then printf('%02d+', listed.age_from)
            when listed.age_to = listed.age_from + 1 then printf('%02d', listed.age_from)
            else printf('%02d-%02d', listed.age_from, listed.age_to - 1)
        end
    end as age_label,
    case when listed.deaths_min = listed.deaths_max then listed.deaths_min end as deaths,
    listed.deaths_min,
    listed.deaths_max,
    (listed.deaths_min = listed.deaths_max) is not true as is_hidden,
    datasets.synthetic as is_synthetic,
    listed.note
from listed
inner join datasets on listed.dataset = datasets.dataset
