-- Each group's deaths over its population. Deaths of unknown age count.
{{ crude_rates_table(all_groups()) }}
