-- Deaths and population by group and age band, with every roll-up. A row with no ages holds the deaths of unknown age.
{{ cells_table(all_groups()) }}
