-- What each build compared, and what agreed.
with

checks as (select * from {{ ref('int_checks') }}),

datasets as (select * from {{ ref('stg_datasets') }})

select
    datasets.dataset,
    checks.check_name as "check",
    checks.subject,
    cast(checks.compared as double) as compared,
    cast(checks.agreed as double) as agreed,
    cast(checks.worst_difference as double) as worst_difference,
    checks.message is null as passed,
    checks.message,
    checks.detail,
    checks.remedy
from checks
inner join datasets on checks.dataset_id = datasets.dataset_id
