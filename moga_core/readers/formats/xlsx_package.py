"""Where the parts of an xlsx file are. Any part may have any name, and the package's relationships point to it."""

import posixpath
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile


class Link(NamedTuple):
    """`kind` is such as "worksheet" or "styles". `member` is "" where the archive lacks the part."""

    id: str
    kind: str
    member: str


def members_of(archive: ZipFile) -> dict[str, str]:
    """By their paths in small letters, since writers differ in case and in slashes."""
    return {_path(name): name for name in archive.namelist()}


def links_of(archive: ZipFile, part: str) -> list[Link]:
    """The relationships of a part; of the package itself, if `part` is ""."""
    members = members_of(archive)
    folder, name = posixpath.split(_path(part))
    listed = members.get(posixpath.join(folder, "_rels", f"{name}.rels"))
    if listed is None:
        return []
    links = []
    for link in fromstring(archive.read(listed)):
        target = _path(posixpath.normpath(posixpath.join("/", folder, link.get("Target", "").replace("\\", "/"))))
        member = members.get(target) or members.get(unquote(target), "")
        links.append(Link(link.get("Id", ""), link.get("Type", "").rpartition("/")[2], member))
    return links


def workbook_part(archive: ZipFile) -> str:
    """The member that lists the sheets; "" if there is none, as in a Word document."""
    for link in links_of(archive, ""):
        if link.kind == "officeDocument" and any(own.kind == "worksheet" for own in links_of(archive, link.member)):
            return link.member
    members = members_of(archive)
    return members.get("xl/workbook.xml") or members.get("xl/workbook.bin", "")


def _path(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()
