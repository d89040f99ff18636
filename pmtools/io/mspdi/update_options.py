"""Keeps the crash options in a file's custom fields true once durations have changed.

The new duration becomes the normal one, and the normal cost becomes what the file's options ask for it. So every
duration that is still on offer keeps its whole cost.
"""

import io

from pmtools.io import xml
from pmtools.io.mspdi.custom_fields import NUMBER_FIELDS, TEXT_FIELDS
from pmtools.io.mspdi.reader import read_mspdi
from pmtools.io.mspdi.update_elements import Editable, remove
from pmtools.io.tables.crash_options import OPTION_FIELDS
from pmtools.io.tables.header import Column, recognise
from pmtools.io.tables.vocabulary import english, plain
from pmtools.model.options import Modes
from pmtools.model.schedule import Activity

_IN_WHOLE_UNITS = {str(field) for field in (*TEXT_FIELDS, *NUMBER_FIELDS)}  # cost fields are in hundredths
_OPTIONS = (*OPTION_FIELDS, "mode_cost", "min_duration", "max_duration")


class Prices:
    """The options that a file itself holds, which need not be those that a plan was made with."""

    def __init__(self, project: Editable, original: bytes, encoding: str | None) -> None:
        self._columns: dict[str, Column] = {}
        for each in project.each("ExtendedAttributes", "ExtendedAttribute"):
            if column := recognise(0, each.text("Alias"), english()):
                self._columns[each.text("FieldID")] = column
        self._own: list[Activity] = []
        if any(column.field in OPTION_FIELDS for column in self._columns.values()):
            self._own = xml.parse(io.BytesIO(original), encoding, lambda file: read_mspdi(file, "")).activities

    def settle(self, task: Editable, place: int, duration: int) -> float:
        """Mends a task's options for its new duration. Returns what is to be added to its Cost, in hundredths."""
        if not self._own:
            return 0
        own, options = self._own[place], self._own[place].options
        values = [
            (self._columns[each.text("FieldID")], each)
            for each in task.children("ExtendedAttribute")
            if each.text("FieldID") in self._columns and each.text("Value")
        ]
        if isinstance(options, Modes):
            offered = duration in dict(options.choices)
        else:
            offered = options is not None and options.shortest <= duration <= options.longest
        if options is None or not offered:
            for column, value in values:
                if column.field in _OPTIONS:
                    remove(value.element)
            return 0
        priced = {column.number for column, _ in values if column.field == "mode_cost"}
        for column, value in values:
            # Only the normal duration may go without a price.
            if column.field == "mode_duration" and column.number not in priced:
                remove(value.element)
        cost = options.cost(duration)
        normal = [
            value
            for column, value in values
            if plain(column.label).startswith(("normalcost", "cost")) and column.field == "cost"
        ]
        for value in normal:
            value.put("Value", round(cost, 2) * (1 if value.text("FieldID") in _IN_WHOLE_UNITS else 100))
        return 0 if normal else 100 * (cost - own.cost)
