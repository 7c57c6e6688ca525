"""Opens a warehouse as a release. Every command that publishes starts here."""

import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from lifegap import paths, sql
from lifegap.disclosure import asked, declared, groups, views
from lifegap.disclosure.computed import Computed
from lifegap.disclosure.counts import Counts
from lifegap.disclosure.decision import Decision
from lifegap.disclosure.history import History
from lifegap.disclosure.policy import Policy, Status
from lifegap.disclosure.structure import Structure
from lifegap.errors import LifegapError, choices
from lifegap.publish import naming, publication
from lifegap.publish.declaration import Declaration
from lifegap.publish.output import replacing
from lifegap.publish.release import Release
from lifegap.publish.tables.dataset import Dataset
from lifegap.warehouse.axes import Axis, axes_of, is_large
from lifegap.warehouse.current import open_current


@dataclass(frozen=True)
class Request:
    db: Path
    policy: Policy = field(default_factory=Policy)
    declaration: Declaration = field(default_factory=Declaration)
    # None named means all.
    datasets: Sequence[str] = ()
    # The marts that will be read, or None for all. The others need not be computed.
    marts: Collection[str] | None = None
    # By dataset. None is for all.
    publications: Mapping[str | None, publication.Publication] = field(default_factory=dict)


@contextmanager
def released(request: Request, *, is_annual: bool = False, is_recorded: bool = True) -> Iterator[Release]:
    """The release is verified before it is yielded, and recorded once its use has succeeded.

    With `is_annual`, it has only what the annual tables and the user's own tables need.
    """
    path, policy = request.db, request.policy
    with paths.temporary_folder() as spill, open_current(path, spill=spill) as con:
        known = sql.column(con, "select dataset from datasets order by dataset")
        for name in request.datasets:
            if name not in known:
                raise LifegapError(f"{path} has no dataset {name}. {choices(name, known)}")
        if not known:
            raise LifegapError(f"{path} has no datasets. Run `lifegap build` first.")
        axes = {name: axes_of(con, name) for name in request.datasets or known}
        marts = views.open_marts(con, request.marts)
        worded = {name: publication.of_dataset(request.publications, name, len(known) == 1) for name in axes}
        for name, own in worded.items():
            if len(known) == 1 or (name in request.publications and request.publications[name].short_names):
                naming.check_short_names(own.short_names, axes[name]["cause"].present)
        plain = Release(con, axes, policy, list(marts), publications=worded)
        if not policy.applies:
            are_small = not any(is_large(con, name) for name in axes)
            views.create_plain(con, marts, list(axes), Computed(con, axes) if are_small else None)
            yield plain
            return
        computed, history = Computed(con, axes), History(path)
        structures = [Structure(con, name, policy, own, computed) for name, own in axes.items()]
        release = _protected(plain, structures, request, history, is_annual)
        # What is released whole has nothing to protect yet, so it may come from a folder that cannot be written.
        can_record = release.decisions or os.access(history.path.parent, os.W_OK)
        if not (is_recorded and history.is_changed and can_record):
            yield release
            return
        # Written first, so that no release goes out which cannot be recorded.
        with replacing([history.path]) as (draft,):
            history.write(draft)
            yield release


def _protected(
    plain: Release, structures: Sequence[Structure], request: Request, history: History, is_annual: bool
) -> Release:
    con, decisions, summed_by, declaration = plain.con, {}, {}, request.declaration
    remarks: list[str] = []
    groups.create_tables(con, structures[0].columns)
    left_out: list[tuple[str, str, str, bool]] = []
    for structure in structures:
        name, counts = structure.dataset, Counts(structure)
        dataset = Dataset(plain, name, declaration.period)
        questions = [*history.questions(structure), *declaration.questions(dataset)]
        # A cause that a question defines can be small where none of the dataset's is.
        has_own_causes = any(region.codes for regions in questions for region in regions)
        if structure.is_public or (not has_own_causes and _record_if_whole(structure, counts, history)):
            groups.add_whole(structure)
            continue
        own, rare = declaration.of(dataset, structure), structure.leave_out_rare_levels()
        asked.add_levels(structure, questions)
        cells = counts.declared(declared.tiers(structure, own, dataset.period if is_annual else None))
        decisions[name] = decision = Decision(structure, *history.beside(structure, counts, cells))
        decision.decide()
        history.add(structure, (decided := decision.decided)[~decision.is_given])
        groups.add(structure, decided.drop(columns="proof"))
        usual = [each for each in ("area", *structure.people) if len(structure.axes[each].present) > 1][:1]
        summed_by[name] = [usual, *declaration.crossed(dataset)][-1]
        for dimension, axis in plain.datasets[name].items():
            query = f"select distinct {sql.identifier(dimension)} from released_groups where {structure.own}"
            unlisted = set(axis.present) - {axis.total, *sql.column(con, query)}
            left_out += [(name, dimension, each, each in rare and each not in axis.leftovers) for each in unlisted]
        remarks += _remarks(decision, history, declaration.crossed(dataset))
    types = {"dataset": "varchar", "dimension": "varchar", "level": "varchar", "is_rare": "boolean"}
    sql.create_table(con, "left_out_levels", types, left_out, temporary=True)
    views.protect(con, structures, summed_by, plain.policy, plain.tables)
    axes = {
        name: {key: _without(axis, {row[2] for row in left_out if row[:2] == (name, key)}) for key, axis in own.items()}
        for name, own in plain.datasets.items()
    }
    return replace(plain, datasets=axes, decisions=decisions, remarks=remarks)


def _remarks(decision: Decision, history: History, crossed: Sequence[Sequence[str]]) -> Iterator[str]:
    structure = decision.structure
    name, axes = structure.dataset, structure.axes
    was_shown = decision.cells.is_declared & (decision.cells.earlier_status == Status.SHOWN)
    if withdrawn := (was_shown & (decision.status != Status.SHOWN)).sum():
        yield f"Counts of {name} that were published, have been revised, and must now be withheld: {withdrawn:,}."
    if others := history.other_policies(name, structure.policy):
        yield (
            f"{name} was also released under another policy ({'; '.join(others)})."
            " The two are not safe together: publish only one."
        )
    for names in crossed:
        tests = [f"{sql.identifier(each)} != {sql.literal(axes[each].total)}" for each in names if each in axes]
        query = f"select count(*) from memory.computed.crude_rates where {' and '.join([structure.own, *tests])}"
        if not sql.scalar(structure.con, query):
            yield (
                f"`publish:` lists {', '.join(names)}, but the files of {name} are not divided by all of those at once."
            )


def _record_if_whole(structure: Structure, counts: Counts, history: History) -> bool:
    """It is released whole if no count is small, and no difference between counts, as of overlapping periods."""
    if counts.has_small() or history.has_withheld(structure):
        return False
    cells = counts.declared([declared.everything(structure)], is_limited=False)
    decision = Decision(structure, *history.beside(structure, counts, cells))
    if decision.has_anything_to_protect():
        return False
    history.add(structure, decision.decided)
    return True


def _without(axis: Axis, labels: set[str]) -> Axis:
    def parent(level: str) -> str:
        return parent(own) if (own := axis.parents[level]) in labels and own in axis.parents else own

    return replace(
        axis,
        levels=[level for level in axis.levels if level not in labels],
        present=[level for level in axis.present if level not in labels],
        reference=None if axis.reference in labels else axis.reference,
        parents={level: parent(level) for level in axis.parents if level not in labels},
    )
