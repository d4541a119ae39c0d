"""The XML inside a workbook, a piece at a time, so that memory does not grow with the file."""

from collections.abc import Container, Iterable, Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser
from zipfile import ZipFile

_CHUNK = 2**16  # Small enough that most elements are gone before the garbage collector looks at them.
_LARGEST_ELEMENT = 2**25  # Bytes; a row of the most columns needs a third of it.


def chunks_of(archive: ZipFile, member: str, size: int = _CHUNK) -> Iterator[bytes]:
    with archive.open(member) as file:
        while chunk := file.read(size):
            yield chunk


@lru_cache(maxsize=256)
def local_name(tag: str) -> str:
    """Without its namespace, which differs between versions of one format."""
    return tag.rpartition("}")[2]


def elements(chunks: Iterable[bytes], names: Container[str]) -> Iterator[tuple[tuple[Element, ...], Element]]:
    """Each outermost element with one of the local `names`, whole, and the elements that it lies in."""
    builder = TreeBuilder()
    top, parser, waiting = builder.start("top", {}), XMLParser(target=builder), 0
    for chunk in chunks:
        parser.feed(chunk)
        waiting += len(chunk)
        for found in _finished((top,), names, is_open=True):
            waiting = 0
            yield found
        if waiting > _LARGEST_ELEMENT:
            raise ParseError("an element is far too long")
    parser.close()
    yield from _finished((top,), names, is_open=False)


def _finished(
    path: tuple[Element, ...], names: Container[str], is_open: bool
) -> Iterator[tuple[tuple[Element, ...], Element]]:
    """Takes them out of the tree. While an element is open, the parser may still be inside its last child."""
    children = list(path[-1])
    last = children.pop() if is_open and children else None
    del path[-1][: len(children)]
    for child in children:
        if local_name(child.tag) in names:
            yield path, child
        else:
            yield from _finished((*path, child), names, is_open=False)
    if last is not None and local_name(last.tag) not in names:
        yield from _finished((*path, last), names, is_open=True)
