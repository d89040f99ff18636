"""The one place that tells formats apart, by content."""

import re
from enum import Enum
from typing import BinaryIO

from pmtools import limits
from pmtools.errors import InputError
from pmtools.io.encoding import marked_encoding
from pmtools.io.mpxj.formats import CONTAINERS, Foreign, by_beginning, by_contents, by_root
from pmtools.io.source import whole

HEAD = 1 << 16

_PROLOG = re.compile(
    r"(?:[\s\ufeff]|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*+(?:\[.*?\])?\s*+>)*+", re.DOTALL | re.IGNORECASE
)
_ROOT = re.compile(r"<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)(?:[\s/>]|\Z)")
SAVE_AS_XML = "In MS Project, use File > Save As and choose XML."


class Format(Enum):
    MSPDI = "MS Project XML"
    XER = "Primavera P6 XER"
    FOREIGN = "a scheduling program's own file"
    WORKBOOK = "a workbook"
    TEXT = "text"


def detect(data: bytes) -> Format:
    """The format of a file with this content."""
    kind = _identify(data)
    return Format.FOREIGN if isinstance(kind, Foreign) else kind


def identify(file: BinaryIO) -> Format | Foreign:
    """The format of a file, and which one if it is foreign. Only a container is read whole."""
    data = file.read(HEAD)
    if data.startswith(CONTAINERS):
        data = whole(file)
    elif _may_hide_root(data):
        data += file.read(limits.LONGEST_PROLOG)
    file.seek(0)
    return _identify(data)


def _text_of(head: bytes) -> str:
    return head.decode(marked_encoding(head) or "latin-1", "ignore")


def _may_hide_root(head: bytes) -> bool:
    """Whether the beginning of a file ends among the comments and declarations before its first element."""
    text = _text_of(head)
    prolog = _PROLOG.match(text)
    assert prolog
    rest = text[prolog.end() :]
    return "<" in text and (rest.startswith(("<!", "<?")) or (prolog.end() > 0 and ">" not in rest))


def _identify(data: bytes) -> Format | Foreign:
    if data.startswith(CONTAINERS):
        return by_contents(data) or Format.WORKBOOK
    head = data[:HEAD]
    if foreign := by_beginning(head):
        return foreign
    if _may_hide_root(head):
        head = data[: limits.LONGEST_PROLOG]
        if len(data) > len(head) and _may_hide_root(head):
            limits.check_bytes(len(data), limits.LONGEST_PROLOG, "what stands before its first element")
    text = _text_of(head)
    if not text.strip("\ufeff \t\r\n\0"):
        raise InputError("the file is empty. Copy or save it again.")
    # An XER file whose first line is lost or damaged still has its tables, and must not pass for a plain one.
    if text.lstrip("\ufeff \t\r\n").startswith("ERMHDR") or ("%T\t" in text and re.search(r"[\r\n]%F\t", text)):
        return Format.XER
    prolog = _PROLOG.match(text)
    assert prolog
    if "<!ENTITY" in (text if text.startswith("<!", prolog.end()) else prolog[0]):
        raise InputError(f"it declares XML entities, which no schedule needs and pmtools refuses. {SAVE_AS_XML}")
    root = _ROOT.match(text, prolog.end())
    if root and (foreign := by_root(text[root.start(1) :])):
        return foreign
    if root and root[1] == "Project":
        return Format.MSPDI
    if text.lstrip("\ufeff \t\r\n").startswith("<?") and (not root or (root.end() == len(text) and ">" not in root[0])):
        raise InputError("the file is cut off before its first element. Copy or save it again.")
    if root and root[1].lower() in ("workbook", "html", "table"):
        raise InputError("it is a web page or an XML spreadsheet. Open it in Excel and save it as .xlsx.")
    if root:
        raise InputError(f"it is XML, but no MS Project schedule: it begins with <{root[1]}>. {SAVE_AS_XML}")
    if text.startswith("%PDF") or len(re.findall("[\0-\x08]", text[:2000])) > 20:
        raise InputError("it is no schedule that pmtools reads. Give MS Project XML, XER, a workbook or a CSV file.")
    return Format.TEXT
