"""For what a table needs, Strict Open XML workbooks differ from the usual ones only in their namespaces."""

import io
import re
import zipfile

_STRICT = b"http://purl.oclc.org/ooxml/"
_NAMESPACE = re.compile(rb"""(?<==["'])http://purl\.oclc\.org/ooxml/(\w+)/""")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"


def as_transitional(data: bytes) -> bytes:
    """Return the workbook in the usual form, which is the one that openpyxl reads."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if not any(_STRICT in archive.read(name) for name in archive.namelist() if name.endswith(".rels")):
        return data
    rewritten = io.BytesIO()
    with zipfile.ZipFile(rewritten, "w") as usual:
        for name in archive.namelist():
            usual.writestr(name, _NAMESPACE.sub(_USUAL, archive.read(name)))
    return rewritten.getvalue()
