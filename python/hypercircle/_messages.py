"""The library's errors and notes, each with the keyword that settles it."""

from __future__ import annotations

import inspect
import warnings
from typing import Iterable


class InputError(ValueError):
    """Input that the library cannot use."""

    #: The kind of fault, such as "unbalanced_load". It stays the same in later versions.
    code: str = "bad_input"


class NoteWarning(UserWarning):
    """Something in the input was assumed, dropped or changed."""

    #: The kind of note, such as "dropped".
    code: str = "assumed"


class ToleranceWarning(UserWarning):
    """A tolerance was missed. The bounds that come with the result still hold."""


_ERROR_HINTS = {
    "bad_weight": "weights='unit' ignores weights",
    "negative_weight": "signed=True accepts negative weights, and weights='unit' ignores weights",
    "unbalanced_load": "balance=True removes each component's mean",
    "disconnected_aggregate": "split_disconnected=True makes each piece an aggregate",
    "needs_flows": "match='flows' asks for one",
    "negative_cell": "if it stands for no data, give nodata=",
    "zero_cell": "give nodata=0 if it stands for no data, or short cells with merge=",
    "needs_raster":
        "neighbours=, average=, cell_size=, nodata=, classes= and along= are for rasters",
    "other_format": "if this is another format, name it with format=",
    "matrix_or_edge_list": "choose with format='dense' or format='edge-list'",
    "metis_or_edge_list": "choose with format='metis' or format='edge-list'",
    "matrix_or_raster": "if it is a map, say so with format='npy'",
    "unreadable_format": "if it is an edge list, say so with format='edge-list'",
    "ambiguous_comment": "say which with comments=True or comments=False",
    "ambiguous_header": "say which with header=True or header=False",
    "ambiguous_decimal_mark": "give the decimal mark with decimal='point' or decimal='comma'",
    "ambiguous_ends": "name the ends with source_column= and target_column=",
    "ambiguous_weights":
        "choose with weight=, say what the numbers are with weights=, or use weights='unit'",
    "ambiguous_parallel_edges": "symmetrize='max' takes one, and symmetrize='sum' two",
    "directions_disagree": "say how to combine them with symmetrize='sum', 'mean' or 'max'",
    "asymmetric_matrix": "symmetrize='mean', 'max' or 'sum' makes it symmetric",
    "not_a_laplacian":
        "signed=True accepts negative weights, and weights='unit' reads only the pattern",
    "laplacian_of_resistances":
        "leave out weights='resistance', or add signed=True to read negative resistances",
    "no_columns": "leave out source_column= and target_column=",
    "no_attributes": "leave out weight=",
    "fixed_meaning": "it takes neither weights= nor symmetrize=",
    "needs_no_drops": "solve and certify take such sources, and with terminals so do ward_loads "
                      "and write",
    "needs_case": "give other graphs a load",
    "factor_too_large": "method='multilevel' needs no factor; for resistances it takes a solve for "
                        "each, so give those that matter to resistances",
    "needs_supernodes": "method='multilevel' does without it",
    "short_between_zones": "give such zones as aggregates=, or use max_aggregates=",
    "bad_encoding": "name the file's encoding with encoding=, such as 'windows-1252' or 'utf-16'",
    "ambiguous_meaning":
        "say which with weights='resistance' or weights='conductance', or use weights='unit'",
    "ambiguous_title": "header=True takes it as the title, and header=False as an element",
    "normalized_laplacian": "give the adjacency matrix instead, and to eigenpairs normalized=True",
    "needs_capacities": "give them with capacities=",
    "unknown_card": "passive=True reads the resistors and capacitors alone, for reduce",
    "unknown_cell_size": "or state it with cell_size=",
    "not_in_time":
        "capacities= or normalized=True gives the modes of the resistors with other masses",
}
_NOTE_HINTS = {
    "decimal_comma": "see decimal=",
    "comment_as_data": "see comments=",
    "weight_column": "see weights= and weight=",
    "other_attributes": "weight= can choose among them",
    "rough_fit": "give several loads, or for a case dispatch=",
    "flows_not_matched": "match='flows' fits those",
    "offsets_left_out": "they are in the reduction's flows.offsets",
    "cards_left_out": "to keep them, read it with passive=True and give reduce no load",
    "rough_basis": "basis_tol takes as many entries as it needs",
    "many_edges": "max_edges= or a wider response_tol= gives fewer",
    "slack_bus": "slack= chooses another",
    "edge_limit": "max_edges= allows more",
    "positive_limit": "leave out positive=True, or give a wider response_tol=",
    "response_missed":
        "a wider response_tol= accepts it, and a lower max_aggregates= may do better",
    "aggregate_limit": "a higher max_aggregates= allows more",
    "frequency_missed": "see frequency_tol=, response_tol= and max_edges=",
    "useless_bound": "see max_aggregates=, keep=, basis=, basis_tol= and max_edges=",
    "means_not_matched": "match='response' fits them",
    "small_values_lost": "method='direct' takes one at any cost",
}

# Why a reduction falls short of its aim. Where that misses a tolerance, its warning tells them.
_CAUSES = ("edge_limit", "positive_limit", "response_missed", "aggregate_limit",
           "frequency_missed")

# These say no more than that the input was taken as it stands, or that the user got what was asked.
_QUIET_NOTES = ("confirmed", "means_not_matched", "no_time_bound", "information")

# In one warning.
_MOST_TEXTS = 4


def _hinted(text: str, hint: str | None) -> str:
    return text if hint is None else f"{text}; {hint}"


def with_hint(code: str, text: str) -> str:
    """The message for one of the library's errors."""
    return _hinted(text, _ERROR_HINTS.get(code))


def input_error(code: str, text: str) -> InputError:
    """The exception that the extension raises for one of the library's.

    >>> input_error("no_attributes", "this format has no attributes to choose from")
    InputError('this format has no attributes to choose from; leave out weight=')
    """
    failure = InputError(with_hint(code, text))
    failure.code = code
    return failure


def _blame_caller(warning: Warning) -> None:
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(warning, stacklevel=level)


def warn(message: str, category: type[Warning] = NoteWarning) -> None:
    """Blames the first caller outside the package."""
    _blame_caller(category(message))


def warn_if_missed(converged: bool, tol: float) -> None:
    if not converged:
        warn(f"missed the tolerance {float(tol):g}: the bounds hold, but are wider",
             ToleranceWarning)


def causes_among(notes: Iterable[tuple[str, str]]) -> list[str]:
    return [_hinted(text, _NOTE_HINTS[code]) for code, text in notes if code in _CAUSES]


def tell(notes: Iterable[tuple[str, str]]) -> tuple[str, ...]:
    """Takes codes and texts, and returns all the notes. Warns once for each code but the quiet."""
    told = [(code, _hinted(text, _NOTE_HINTS.get(code))) for code, text in notes]
    for code in dict(told):
        if code in _QUIET_NOTES + _CAUSES:
            continue
        texts = list(dict.fromkeys(text for own, text in told if own == code))
        rest = [f"and {len(texts) - _MOST_TEXTS} more, which the result's notes have"]
        warning = NoteWarning("; ".join(texts[:_MOST_TEXTS] + rest * (len(texts) > _MOST_TEXTS)))
        warning.code = code
        _blame_caller(warning)
    return tuple(text for _, text in told)
