-- What the views in `bi` need to know of each group.
{{ group_index_table(all_groups()) }}
