"""Questions. The stored function ask() answers them (macros/ask). This package calls it, and shows the answer.

question.py  a question, and the SQL that asks it
answer.py    its rows, and what it was taken to mean
wording.py   its title, its sentence and its table
files.py     CSV, a workbook or a chart
saving.py    adds it to `tables:` in lifegap.yml
"""
