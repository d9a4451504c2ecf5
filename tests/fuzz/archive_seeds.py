"""Packs named files as each kind of archive that Python can write."""
import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

Members = list[tuple[str, bytes]]


def as_zip(members: Members, method: int) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, 'w') as archive:
        for name, data in members:
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return out.getvalue()


def as_tar(members: Members) -> bytes:
    """With a link too, and without the padding, which would fill an input."""
    link = tarfile.TarInfo('link')
    link.type, link.linkname = tarfile.SYMTYPE, members[0][0]
    out = link.tobuf()
    for name, data in members:
        member = tarfile.TarInfo(name)
        member.size = len(data)
        out += member.tobuf() + data + bytes(-len(data) % 512)
    return out


def seeds(study: Members, scene: Members) -> dict[str, bytes]:
    return {
        'zip': as_zip(study, zipfile.ZIP_STORED),
        'zip-deflated': as_zip(study, zipfile.ZIP_DEFLATED),
        'tar': as_tar(study[:2]),
        'tar-gz': gzip.compress(as_tar(study), mtime=0),
        'tar-bzip2': bz2.compress(as_tar(study)),
        'tar-xz': lzma.compress(as_tar(study), preset=0),
        'scene': as_zip(scene, zipfile.ZIP_STORED),
    }
