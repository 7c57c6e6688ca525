"""Statistical disclosure control: what may be published. docs/privacy.md states the rule and its guarantee.

In the order of the work:

declared.py       which cross-classifications the release holds, by priority
asked.py          the cells of saved questions, and those that they add up with
counts.py         their counts, as one frame of cells
history.py        what earlier releases showed and withheld
constraints.py    the additivity constraints between the cells
nested_causes.py  those that the causes' codes imply
suppression.py    primary and secondary suppression, and its verification
proof.py          that verification, as it is recorded
outsider.py       what an outsider knows of them
ranges.py         how far each withheld count could be from its value
differences.py    saved questions that differ from another count by a few deaths
weighting.py      the room that figures weighted by age need
decision.py       those steps, for one dataset
groups.py         what that allows of each group's other figures
views.py          the marts, with that applied
"""
