"""Read a user's mesh file.

meshio is not used here: it loses groups that share a Gmsh entity, refuses Abaqus's plane elements of
second order, and ends the process on a damaged file.
"""

from meshes.imported.files.abaqus import read_abaqus
from meshes.imported.files.content import MeshError, MeshFile, in_utf8
from meshes.imported.files.gmsh import read_gmsh

MAX_BYTES = 64_000_000


def read_mesh(data: bytes) -> MeshFile:
    """The nodes, cells and named groups in a file. Its content decides the format, not its name."""
    data = in_utf8(data)
    if not data.strip():
        raise MeshError("the file is empty. Export the mesh again.")
    if b"$MeshFormat" in data:
        return read_gmsh(data)
    if b"*node" in (lower := data.lower()) or b"*include" in lower:
        return read_abaqus(data)
    raise MeshError(
        "the file is neither a Gmsh mesh nor an Abaqus input file with nodes. "
        "Export the mesh as .msh (version 2.2 or 4.1) or as .inp."
    )
