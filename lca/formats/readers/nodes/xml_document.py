"""XML, read as a stream by expat, with no entities and no other file. GraphML and GEXF are built on it."""

import re
from abc import ABC, abstractmethod
from xml.parsers import expat

from lca.errors import InvalidFileError
from lca.formats.load import MAX_DEPTH
from lca.formats.messages import cut_short, refusal
from lca.formats.text.decoding import TextFile, line_breaks
from lca.labels import show

_MAX_TAG = 2**24
_CUSTOM_ENTITY = re.compile(rb"&(?!(?:amp|lt|gt|quot|apos);)[^\s&;<>#\"']{1,200};")
_ENTITIES = "XML entities and DTD declarations are not read. Write the text out in full."
_ENDS_EARLY = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}
_OTHER_ROOTS = {"Workbook": "a spreadsheet", "svg": "a picture", "html": "a web page"}


class XmlDocument(ABC):
    """A subclass is told of each element. `_open` has the names of those around it, with "" for any that it ignores.

    `children` names the root under "", and the elements that matter inside each. All else belongs to other programs.
    """

    def __init__(self, children: dict[str, tuple[str, ...]]) -> None:
        self._children = children
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.StartDoctypeDeclHandler = self._doctype
        self._open: list[str] = []
        self._has_doctype = False
        self._tail = b""
        self._fed = self._blank_lines = 0

    def parse(self, text: TextFile) -> None:
        for block in text.blocks():
            self._feed(block)
        self._feed(b"", is_last=True)

    @abstractmethod
    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        """Begins with a call of `_enter`."""

    @abstractmethod
    def _end(self, tag: str) -> None:
        """Pops `_open`."""

    def _enter(self, tag: str) -> str:
        """The element's name without its prefix, or "" if it does not matter here."""
        name, opened = tag.rpartition(":")[2], self._open
        if not opened:
            self._check_root(tag, name)
        elif name not in self._children.get(opened[-1] or "ignored", ()):
            name = ""
        if len(opened) >= MAX_DEPTH:
            raise refusal(self._line(), f"nests more than {MAX_DEPTH} levels deep.")
        opened.append(name)
        return name

    def _check_root(self, tag: str, name: str) -> None:
        if name not in self._children[""]:
            kind = _OTHER_ROOTS.get(name, "XML")
            raise refusal(
                self._line(),
                f"starts {kind} with the root {show(tag)}, not <{self._children[''][0]}>. "
                "Save the graph as GraphML, GEXF or CSV.",
            )

    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._blank_lines

    def _feed(self, block: bytes, is_last: bool = False) -> None:
        if not self._fed:
            # XML allows nothing before its declaration, but pasted files often start with an empty line.
            self._blank_lines += line_breaks(block[: len(block) - len(block.lstrip())])
            block = block.lstrip()
        self._fed += len(block)
        try:
            self._parser.Parse(block, is_last)
        except expat.ExpatError as error:
            line = error.lineno + self._blank_lines
            if error.code in _ENDS_EARLY:
                raise cut_short(
                    line, "ends inside the XML. The file is cut short: copy or download it again."
                ) from None
            raise refusal(line, f"is not well-formed XML: {expat.ErrorString(error.code)}.") from None
        # Where a DTD might have declared an entity, expat drops it from an attribute without a word.
        if self._has_doctype and (entity := _CUSTOM_ENTITY.search(self._tail + block)):
            raise InvalidFileError(f"the file uses the entity {show(entity[0].decode(errors='replace'))}. {_ENTITIES}")
        self._tail = block[-256:]
        if self._fed - self._parser.CurrentByteIndex > _MAX_TAG:
            raise refusal(self._line(), f"starts a tag or a comment that is longer than {_MAX_TAG:,} bytes.")

    def _doctype(self, name: str, system: str | None, public: str | None, has_declarations: int) -> None:
        if has_declarations:
            raise refusal(self._line(), f"has a DOCTYPE with declarations. {_ENTITIES}")
        self._has_doctype = True
