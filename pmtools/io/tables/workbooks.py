"""A workbook's sheets. python-calamine reads the values; `marks` adds what it does not report."""

import io
import zipfile
import zlib

from lxml import etree
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from pmtools.errors import InputError
from pmtools.io.tables import marks
from pmtools.io.tables.grid import Sheet


def read_workbook(data: bytes) -> list[Sheet]:
    try:
        found = marks.inspect(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = []
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                cells = book.get_sheet_by_name(about.name)
                rows = cells.to_python(skip_empty_area=False)
                own = found.get(about.name, marks.Marks())
                sheet = Sheet(about.name, rows, own.indents, about.visible != SheetVisibleEnum.Visible)
                sheet.merged = cells.merged_cell_ranges or ()
                sheet.suffixes, sheet.groups = own.suffixes, own.groups
                for (row, column), cell in own.cells.items():
                    sheet.put(row, column, cell)
                sheets.append(sheet)
        return sheets
    except PasswordError:
        raise InputError("the workbook has a password. Save a copy without one.") from None
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        etree.XMLSyntaxError,
        EOFError,
        KeyError,
        ValueError,
    ) as error:
        raise InputError(
            f"the workbook is damaged or cut off ({error}). Copy it again, or open it in Excel and save it as .xlsx."
        ) from None
