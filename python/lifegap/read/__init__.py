"""Readers turn users' files into the tables of macros/warehouse/inputs.sql. They compute no measure.

Each layer imports only those above it:

    io           files, archives and workbooks become rows of text
    values       an age, a number, a date, a label or an ICD code
    findings     what a reader is given, and what it returns
    tables       a table's header, its rows, and each kind of column
    layouts      a declared layout, applied to a table, or guessed from one
    formats      one reader for each kind of table
    intake       the dataset: the rows and findings of all its files
    timeline     its periods as a whole: weeks, gaps and running totals
    records      death records and survey records, which are added up across files
    population   populations that are fitted to the deaths
    hierarchy    which levels add up to which
    side_tables  births, standards, reference rates and life tables
    pipeline     the order of the steps, the last checks, and the writing
"""
