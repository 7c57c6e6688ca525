-- The tables that Python fills, and the inputs of the models that no frame has.
{{ store_formulas() }}

{% set note = 'struct(words varchar, codes varchar)' %}
{% set total = 'struct(deaths_min double, deaths_max double, population double, population_variance double, substitute_population double)' %}

-- What the readers found.
{% for name in ['datasets', 'levels', 'periods', 'causes', 'schedules', 'issues'] %}
create table input_{{ name }} (
    dataset varchar{% for column, type in input_columns(name).items() %}, "{{ column }}" {{ type }}{% endfor %});
{% endfor %}
create view stg_datasets as select 1 as dataset_id, dataset, {{ settings_with_defaults() }} from input_datasets;
create view stg_levels as from input_levels;
create view stg_causes as from input_causes;
create view int_analyses as select 1 as dataset_id, '' as analysis, false as runs;

create table int_labels (
    dataset varchar, dimension varchar, dimension_order integer, label varchar, has_deaths boolean, has_population boolean);
create table int_input_groups (dataset varchar, period varchar, has_deaths boolean, has_population boolean);
create table int_series (
    dataset_id integer, period varchar, cause varchar, sex varchar, has_deaths boolean,
    deaths_min double, deaths_max double, age_from integer, age_to integer);
create table given_rates (series integer, age_from integer, age_to integer, rate double);

-- Each band of each group, for the checks of plausibility.
create table given_bands (
    block_id bigint, stratum_id bigint, age_from integer, age_to integer,
    deaths_min double, deaths_max double, population double, has_counts boolean);
create view int_deaths as select *, 'shared' as banding from given_bands;
create view int_population as from given_bands where population is not null;
create view int_bands as select block_id, block_id as population_block_id, 'shared' as banding from given_bands;

-- The groups to measure. See Group.as_row().
create table given_groups (
    row integer, block_id bigint, stratum_id bigint, group_id bigint, reference_stratum_id bigint, is_nested boolean,
    period varchar, cause varchar, sex varchar, is_unknown boolean, is_divided_by_sex boolean, is_exclusive boolean,
    age_from integer, age_to integer, layout_id integer, has_person_years boolean,
    cells struct(
        age_from integer, age_to integer, deaths_min double, deaths_max double, population double,
        population_variance double, has_counts boolean, death_weight double, is_official boolean)[],
    published {{ total }}, unaged {{ total }}, everyone {{ total }},
    block_problem {{ note }}, life_table_problem {{ note }},
    block_remarks struct(
        implausible {{ note }}, coverage {{ note }}, period {{ note }}, provisional {{ note }}, one_sex {{ note }},
        is_cause_in_doubt boolean));

create table given_layouts (
    layout_id integer, middle_year integer, first_age integer, end_age integer, bands struct(age_from integer, age_to integer)[]);

create view fact_hidden_counts as
select 0 as group_id, formula.no_remainder() as remainder, cast(null as struct(age_from integer, deaths double)[]) as likely
where false;

create view fact_published_rates as
select 0 as group_id, '' as standard, null as rate where false;

create view fact_life_table_changes as
select 0 as group_id, say.note('', '') as note, false as fits_total, null as cells where false;

create view fact_rebandings as
select '' as comparison, 0 as group_id, 0 as layout_id, null as cells where false;

create table given_joinpoints (
    row integer, note varchar, note_codes varchar, joinpoints integer, average double, average_lower double, average_upper double);

create table given_levels (
    row integer, position integer, level varchar, estimate double, se double, low double, high double, people double,
    reliable boolean, note varchar, note_codes varchar, is_ordered boolean);

create table given_life_fits (group_id bigint, age_from integer, years double, ci_lower double, ci_upper double);

-- The models whose rows others read. Making a table puts every kept plan out of date, so all are made now.
{% for name in [
    'stg_schedules', 'int_period_spans', 'int_periods', 'int_places', 'int_totals', 'int_tree', 'int_level_coverage',
    'int_level_sums', 'int_levels', 'int_block_ids', 'int_blocks', 'int_odd_bands', 'int_mortality_levels',
    'int_doubtful_blocks', 'int_trend_periods', 'fact_blocks', 'frame_groups', 'fact_standards', 'fact_life_tables',
    'fact_weights', 'fact_reference_rates', 'fact_datasets',
] %}
create table {{ name }} as from ({{ model(name) }}) limit 0;
{% endfor %}
create view int_groups as from frame_groups;
create view int_area_life_fits as from given_life_fits;
create table int_area_life_cells as from ({{ model('frame_life_cells') }}) limit 0;
