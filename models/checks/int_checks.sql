-- Every check of every dataset. One with a message has failed.
with

datasets as (select * from {{ ref('stg_datasets') }}),

from_readers as (
    select
        datasets.dataset_id,
        given.* exclude (dataset)
    from ({{ input_table('checks') }}) as given
    inner join datasets on given.dataset = datasets.dataset
),

series as (select * from {{ ref('int_series') }}),

accounts as (
    select * from {{ ref('int_death_accounts') }}
    union all
    select
        dataset_id,
        subject as reason,
        compared as deaths
    from from_readers
    where check_name = 'deaths_left_out'
),

-- Input that no reader saw was read as it stands.
deaths_read as (
    select
        dataset_id,
        coalesce(any_value(from_readers.compared), sum(series.deaths_read)) as deaths
    from series
    left join (select * from from_readers where check_name = 'deaths_read') as from_readers using (dataset_id)
    group by dataset_id
),

balances as (
    select
        dataset_id,
        'deaths_read' as check_name,
        'all files' as subject,
        deaths_read.deaths as compared,
        round(coalesce(sum(accounts.deaths), 0), 3) as agreed,
        round(abs(compared - agreed), 2) as worst_difference,
        case
            when worst_difference > 0.5
                then 'The deaths in the cells and those left out do not add up to the deaths read.'
        end as message,
        case when message is not null then format('They differ by {:,.0f}.', worst_difference) end as detail,
        case when message is not null then 'This is a fault of lifegap. Do not publish these figures.' end as remedy
    from deaths_read
    left join accounts using (dataset_id)
    where deaths_read.deaths > 0
    group by dataset_id, deaths_read.deaths
)

select * from balances
union all by name
select
    dataset_id,
    if(reason = 'in the cells', 'deaths_in_cells', 'deaths_left_out') as check_name,
    reason as subject,
    round(sum(deaths), 3) as compared,
    compared as agreed
from accounts
group by dataset_id, reason
union all by name
select * from from_readers
where check_name not in ('deaths_read', 'deaths_left_out')
union all by name
select * from {{ ref('int_total_checks') }}
union all by name
select * from {{ ref('int_figure_checks') }}
union all by name
select
    *,
    'plausible' as check_name
from {{ ref('int_plausibility_checks') }}
