"""A description's text, edited in place: what an edit does not touch stays letter for letter."""

from __future__ import annotations

import re
from dataclasses import dataclass
from xml.sax.saxutils import escape

from hfpath.description.american_words import own_attribute
from hfpath.description.attributes import Form
from hfpath.description.document import parse_document, parse_element, xml_text
from hfpath.description.tags import Tag

_NO_ELEMENT = r"<!--.*?-->|<\?.*?\?>|<!\[CDATA\[.*?\]\]>"
_MARKUP = re.compile(rf"""{_NO_ELEMENT}|(?P<tag><(?:[^>"']|"[^"]*"|'[^']*')*>)""", re.DOTALL)
_ATTRIBUTE = re.compile(r"""\s+(?P<name>[^\s=]+)\s*=\s*(?P<value>"[^"]*"|'[^']*')""")
_TAG_END = re.compile(r"\s*/?>\Z")
_REST_OF_LINE = re.compile(r"(?:[ \t]*<!--(?:(?!-->).)*-->)*", re.DOTALL)
_LINE_START = re.compile(r"(?:\r\n|\r|\n)([ \t]*)\Z")
_ENTITIES = {'"': "&quot;", "'": "&apos;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}


@dataclass
class _Written:
    """An element's text. ``before`` and ``last`` are white space and comments.

    ``last`` follows the last child. An element like ``<a/>`` has no ``end``.
    """

    before: str
    start: str
    last: str = ""
    end: str = ""


class EditedText:
    """``root`` and ``text`` follow each edit. An element stays the same object throughout."""

    def __init__(self, text: str, file: str, kind: str = "path") -> None:
        self.file = file
        self.root = parse_document(text, file, kind)
        self._written: dict[Tag, _Written] = {}
        self._after = self._note(self.root, text)
        line_end = re.search(r"\r\n|\r|\n", text)
        self._line_end = line_end[0] if line_end else "\n"
        self._step = (self._indent(self.root.inside[0]) if self.root.inside else "") or "  "

    def _note(self, root: Tag, text: str) -> str:
        """Share well-formed text out among its elements, and return what follows the last."""
        tags, opened, position = root.walk(), list[_Written](), 0
        for found in _MARKUP.finditer(text):
            if not (markup := found["tag"]):
                continue
            gap, position = text[position : found.start()], found.end()
            if markup.startswith("</"):
                written = opened.pop()
                written.last, written.end = gap, markup
            else:
                written = self._written[next(tags)] = _Written(gap, markup)
                if not markup.endswith("/>"):
                    opened.append(written)
        return text[position:]

    @property
    def text(self) -> str:
        return self._text_of(self.root) + self._after

    def _text_of(self, tag: Tag) -> str:
        written, inside = self._written[tag], "".join(map(self._text_of, tag.inside))
        return written.before + written.start + inside + written.last + written.end

    def parent(self, tag: Tag) -> Tag:
        return next(each for each in self.root.walk() if tag in each.inside)

    def set_attribute(self, tag: Tag, name: str, text: str) -> None:
        """In its place, spelling and quotes if it is there; or else as the last."""
        text = Form("text").write(text)
        if tag.attributes.get(name) == text:
            return
        start = self._written[tag].start
        if found := self._attribute(tag, name):
            mark, (first, last) = found["value"][0], found.span("value")
            new = _quoted(text, mark)
        else:
            first = last = _end_of_attributes(start)
            new = f" {name}=" + _quoted(text, '"')
        self._written[tag].start = start[:first] + new + start[last:]
        tag.attributes[name] = text

    def remove_attribute(self, tag: Tag, name: str) -> None:
        if found := self._attribute(tag, name):
            start = self._written[tag].start
            first, rest = found.start(), start[found.end() :]
            if re.match(r"[ \t]+[^\s/>]", rest):  # the next one takes its place in the line
                first, rest = found.start("name"), rest.lstrip()
            self._written[tag].start = start[:first] + rest
            del tag.attributes[name]

    def _attribute(self, tag: Tag, name: str) -> re.Match[str] | None:
        written = _ATTRIBUTE.finditer(self._written[tag].start)
        return next((each for each in written if own_attribute(each["name"]) == name), None)

    def insert(
        self,
        parent: Tag,
        element: Tag | str,
        *,
        after: Tag | None = None,
        before: Tag | None = None,
    ) -> Tag:
        """On a line of its own, by default as the last child. Comments stay with their elements."""
        siblings, outer = parent.inside, self._written[parent]
        index = len(siblings)
        if after or before:
            index = siblings.index(after) + 1 if after else siblings.index(before or parent)
        indent = self._indent(parent) + self._step
        if siblings:
            indent = self._indent(after or before or siblings[-1]) or indent
        if not outer.end:
            outer.start = outer.start[: _end_of_attributes(outer.start)] + ">"
            outer.end = f"</{parent.kind}>"
        remark, rest = _split_line(self._gap(parent, index))
        if not rest and index == len(siblings):
            rest = self._line_end + self._indent(parent)
        self._set_gap(parent, index, rest)
        tag = self._new(element, indent)
        self._written[tag].before = remark + self._line_end + indent
        siblings.insert(index, tag)
        return tag

    def remove(self, tag: Tag) -> None:
        """With its line. The comments around it stay."""
        parent = self.parent(tag)
        index, before = parent.inside.index(tag), self._written[tag].before
        del parent.inside[index]
        following = self._gap(parent, index)
        if following.lstrip(" \t").startswith(("\r", "\n")):
            before = _LINE_START.sub("", before)
        self._set_gap(parent, index, before + following.lstrip(" \t"))

    def replace(self, tag: Tag, element: Tag | str) -> Tag:
        siblings, new = self.parent(tag).inside, self._new(element, self._indent(tag))
        self._written[new].before = self._written[tag].before
        siblings[siblings.index(tag)] = new
        return new

    def _new(self, element: Tag | str, indent: str) -> Tag:
        text = element.strip() if isinstance(element, str) else xml_text(element)
        if isinstance(element, Tag):
            text = re.sub(r"(?m)^(?:  )+", lambda two: self._step * (len(two[0]) // 2), text)
        text = (self._line_end + indent).join(re.split(r"\r\n|\r|\n", text))
        tag = parse_element(text, self.file)
        self._note(tag, text)
        return tag

    def _indent(self, tag: Tag) -> str:
        found = _LINE_START.search(self._written[tag].before)
        return found[1] if found else ""

    def _gap(self, parent: Tag, index: int) -> str:
        """What stands before the child of this index, or after the last."""
        if index < len(parent.inside):
            return self._written[parent.inside[index]].before
        return self._written[parent].last

    def _set_gap(self, parent: Tag, index: int, text: str) -> None:
        if index < len(parent.inside):
            self._written[parent.inside[index]].before = text
        else:
            self._written[parent].last = text


def _quoted(text: str, mark: str) -> str:
    other = "'" if mark == '"' else '"'
    return mark + escape(text, {k: v for k, v in _ENTITIES.items() if k != other}) + mark


def _end_of_attributes(start: str) -> int:
    return len(_TAG_END.sub("", start))


def _split_line(gap: str) -> tuple[str, str]:
    """The comments that end the line of the element before a gap, and the rest of the gap."""
    found = _REST_OF_LINE.match(gap)
    assert found
    return found[0], gap[found.end() :]
