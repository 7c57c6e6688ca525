-- The indices of inequality across the given levels of each row.
with

wholes as (
    select
        row, 1 as badness, count(*) as level_count, bool_and(is_ordered) as is_ordered, bool_and(reliable) as reliable,
        (select formula.z(confidence) from stg_datasets) as z,
        say.note(null, null) as caveat,
        min(case when estimate is null then say.about(level, say.note(note_codes, note)) end) as problem,
        list_sort(list({{ level_of_index('people') }})) as members
    from (select *, position as level_id from given_levels)
    group by row
)

select * exclude (se) replace (reliable and is_complete as reliable), case when is_complete and statistic != 'rii' then se end as se,
    remark.words as note, remark.codes as note_codes
from ({{ inequality_indices('wholes') }})
