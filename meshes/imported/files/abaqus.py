"""The mesh and the named sets in an Abaqus input file, flat or in parts and instances."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from meshes.imported.files.content import (
    MAX_CELLS,
    MAX_ENTRIES,
    Cell,
    Label,
    MeshError,
    MeshFile,
    as_text,
    corner_count,
    refuse_past,
    solid_cells,
)

_CELL = re.compile(r"(?:CPS|CPE|CAX|STRI|S|M3D|R3D|DC2D|DCAX)([34689])[A-Z5]*")
_LINE = re.compile(r"(?:T[23]D|RB[23]D|R2D)([23])[A-Z]*|B[23]([123])[A-Z]*")
_IDEALISATIONS = {"CPE": "plane-strain", "CAX": "axisymmetric"}  # CPS says nothing: Gmsh always writes it
_GENERATORS = {"NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT"}
_MECHANICS = {"BOUNDARY", "CLOAD", "DLOAD", "DSLOAD", "MATERIAL", "TIE", "EQUATION", "MPC", "COUPLING"}
_MECHANICS |= {"CONTACT", "CONTACTPAIR", "RIGIDBODY", "SOLIDSECTION", "SHELLSECTION", "BEAMSECTION"}


class _Block(NamedTuple):
    """A keyword with its options and its data lines."""

    line: int
    keyword: str
    options: dict[str, str]
    lines: list[str]

    @property
    def rows(self) -> Iterator[list[str]]:
        return ([word.strip().strip('"') for word in line.rstrip(", \t").split(",")] for line in self.lines)


def read_abaqus(data: bytes) -> MeshFile:
    reader = _Reader()
    parts: dict[str, list[_Block]] = {}
    assembly: list[_Block] = []
    instances: list[tuple[_Block, list[_Block]]] = []
    current = assembly
    for block in _blocks(as_text(data)):
        if block.keyword == "PART":
            current = parts.setdefault(block.options.get("NAME", "").upper(), [])
        elif block.keyword == "INSTANCE":
            if (part := block.options.get("PART", "")).upper() not in parts:
                raise MeshError(f"line {block.line}: there is no part {part[:60]!r}. Export the model again.")
            current = list(parts[part.upper()])
            instances.append((block, current))
        elif block.keyword in ("ENDPART", "ENDINSTANCE"):
            current = assembly
        else:
            current.append(block)
    if not instances and len(parts) > 1:
        raise MeshError("the file has several parts and no instance. Place them in an assembly.")
    for instance, blocks in instances:
        reader.read([*blocks, instance], instance.options.get("NAME", "") + ".")
    reader.read(assembly if instances else [*next(iter(parts.values()), []), *assembly], "")
    return reader.finished(instances[0][0].options.get("NAME", "") + "." if len(instances) == 1 else "")


def _blocks(text: str) -> Iterator[_Block]:
    lines = ((n, line.strip()) for n, line in enumerate(re.split(r"\r\n|\n|\r", text), start=1))
    kept = ((number, line) for number, line in lines if line.strip(", \t") and not line.startswith("**"))
    block = _Block(0, "", {}, [])
    for number, line in kept:
        if not line.startswith("*"):
            block.lines.append(line)
            if block.keyword == "NODE":
                refuse_past(MAX_ENTRIES, len(block.lines), "nodes")
            continue
        yield block
        words, data = line[1:].split(","), []
        while not words[-1].strip() and (following := next(kept, (0, ""))[1]):
            # A comma at the end continues the options, unless a writer left it there before the data.
            if following.startswith("*"):
                yield _opened(number, words, [])
                words = following[1:].split(",")
            elif "=" in following or following.upper().startswith(("GENERATE", "INTERNAL", "UNSORTED")):
                words += following.split(",")
            else:
                data = [following]
                break
        block = _opened(number, words, data)
    yield block


def _opened(number: int, words: list[str], data: list[str]) -> _Block:
    keyword = "".join(words[0].upper().split())
    pairs = (word.partition("=") for word in words[1:])
    options = {key.strip().upper(): value.strip().strip('"') for key, _, value in pairs}
    if keyword == "INCLUDE" or ("INPUT" in options and keyword in ("NODE", "ELEMENT", "NSET", "ELSET")):
        raise MeshError(
            f"line {number}: *{keyword} refers to another file, which is not followed. "
            "Paste that file's lines in its place, or name it as the mesh."
        )
    if keyword in _GENERATORS or (keyword == "NODE" and options.get("SYSTEM", "R").upper() != "R"):
        raise _not_listed(number, keyword)
    return _Block(number, keyword, options, data)


def _not_listed(line: int, keyword: str) -> MeshError:
    return MeshError(
        f"line {line}: *{keyword} generates or moves the mesh in a way that is not read. "
        "Export the mesh with every node and element listed, in global x and y."
    )


def _number(word: str) -> float:
    return float(word.upper().replace("D", "E") or 0)  # Fortran's exponent, and a blank for zero


def _node_count(kind: str) -> tuple[int, bool]:
    """The nodes of an element type, and whether it is a cell rather than a line or a point."""
    if match := _CELL.fullmatch(kind):
        return int(match[1]), True
    if match := _LINE.fullmatch(kind):
        return int(match[1]) if match[1] else 3 if match[2] == "2" else 2, False
    if re.match(r"D?C3D|SC\d", kind):
        raise solid_cells(kind[:20])
    raise MeshError(
        f"element type {kind[:20]!r} is not read. Use CPS, CPE or CAX elements of 3, 4, 6 or 8 nodes."
    )


@dataclass
class _Reader:
    """Labels and set names are kept in capitals, after their instance's name."""

    mesh: MeshFile = field(default_factory=MeshFile)
    cells: dict[Label, Sequence[Label]] = field(default_factory=dict)
    lines: dict[Label, Sequence[Label]] = field(default_factory=dict)
    sets: dict[str, dict[str, dict[Label, None]]] = field(default_factory=lambda: {"NSET": {}, "ELSET": {}})
    spelling: dict[str, str] = field(default_factory=dict)
    ignored: set[str] = field(default_factory=set)
    members: int = 0

    def read(self, blocks: list[_Block], prefix: str) -> None:
        first_node = len(self.mesh.nodes)
        for block in blocks:
            try:
                if block.keyword == "NODE":
                    self._add_to_set("NSET", block, prefix, self._nodes(block, prefix.upper()))
                elif block.keyword == "ELEMENT":
                    self._add_to_set("ELSET", block, prefix, self._elements(block, prefix.upper()))
                elif block.keyword in self.sets:
                    self._add_to_set(block.keyword, block, prefix, self._listed(block, prefix.upper()))
                elif block.keyword == "SURFACE":
                    self._surface(block, prefix)
                elif block.keyword == "INSTANCE":
                    self._place(block, list(self.mesh.nodes)[first_node:])
                elif block.keyword == "SYSTEM" and block.lines:
                    raise _not_listed(block.line, block.keyword)
                elif block.keyword in _MECHANICS:
                    self.ignored.add(block.keyword)
            except MeshError:
                raise
            except ValueError as error:
                raise MeshError(
                    f"cannot read *{block.keyword} at line {block.line}: {str(error)[:90]}. "
                    "Correct it, or export the mesh again."
                ) from None

    def _nodes(self, block: _Block, prefix: str) -> list[Label]:
        labels: list[Label] = []
        for number, *words in block.rows:
            if len(words) not in (2, 3, 6):
                raise ValueError(f"node {number} needs two or three coordinates, between commas")
            position = [*map(_number, words), 0.0][:3]
            labels.append(f"{prefix}{int(number)}")
            if self.mesh.nodes.setdefault(labels[-1], position) != position:
                raise ValueError(f"node {number} is in two places")
        refuse_past(MAX_ENTRIES, len(self.mesh.nodes), "nodes")
        return labels

    def _elements(self, block: _Block, prefix: str) -> list[Label]:
        kind = block.options.get("TYPE", "").upper()
        count, is_cell = _node_count(kind)
        if kind[:3] in _IDEALISATIONS and not kind.endswith("P") and kind != "CPE6":  # meshio's own choices
            self.mesh.idealisations.add(_IDEALISATIONS[kind[:3]])
        region = len(self.cells)
        labels: list[Label] = []
        entry: list[Label] = []
        for row in block.rows:
            entry += [f"{prefix}{int(word)}" for word in row]
            if len(entry) > count + 1:
                break
            if len(entry) == count + 1:
                label, nodes, entry = entry[0], entry[1:], []
                if label in self.cells or label in self.lines:
                    raise ValueError(f"element {label} is defined twice")
                (self.cells if is_cell else self.lines)[label] = nodes
                labels.append(label)
                if is_cell:
                    self.mesh.cells.append(Cell(label, region, nodes))
                refuse_past(MAX_CELLS, max(len(self.cells), len(self.lines)), "cells")
        if entry:
            raise ValueError(f"element {entry[0]} does not have the {count} nodes of type {kind}")
        return labels

    def _listed(self, block: _Block, prefix: str) -> list[Label]:
        if "INSTANCE" in block.options:
            prefix = block.options["INSTANCE"].upper() + "."
        labels: list[Label] = []
        if block.keyword == "NSET" and "ELSET" in block.options:
            for element in self._members("ELSET", block.options["ELSET"], prefix):
                labels += self.cells.get(element) or self.lines.get(element, [])
        for row in block.rows:
            if "GENERATE" in block.options:
                first, last, step = map(int, [*row, "1"][:3])
                if step < 1 or last < first:
                    raise ValueError("GENERATE needs a first number, a last and a positive step")
                self._count((last - first) // step + 1)
                labels += [f"{prefix}{number}" for number in range(first, last + 1, step)]
            else:
                labels += [x for word in row if word for x in self._members(block.keyword, word, prefix)]
        return labels

    def _count(self, members: int) -> None:
        self.members += members
        refuse_past(5 * MAX_ENTRIES, self.members, "members in its sets")

    def _members(self, kind: str, word: str, prefix: str) -> list[Label]:
        """What a number or the name of an earlier set stands for."""
        name = prefix + word.upper()
        if name in self.sets[kind]:
            members = list(self.sets[kind][name])
        elif (parts := name.rpartition("."))[2].isdecimal():
            members = [f"{parts[0]}{parts[1]}{int(parts[2])}"]
        else:
            raise ValueError(f"there is no set {word!r} before it")
        self._count(len(members))
        return members

    def _name(self, name: str) -> str:
        return self.spelling.setdefault(name.upper(), name)

    def _add_to_set(self, kind: str, block: _Block, prefix: str, labels: list[Label]) -> None:
        if name := block.options.get(kind):
            key = self._name(prefix + name).upper()
            self.sets[kind].setdefault(key, {}).update(dict.fromkeys(labels))

    def _surface(self, block: _Block, prefix: str) -> None:
        kind = block.options.get("TYPE", "ELEMENT").upper()
        if kind not in ("ELEMENT", "NODE") or not block.options.get("NAME"):
            return  # an analytical surface is no part of the mesh
        group = self.mesh.group(self._name(prefix + block.options["NAME"]))
        for word, face, *_ in ([*row, ""] for row in block.rows):
            if kind == "NODE":
                group.node_set += self._members("NSET", word, prefix.upper())
                continue
            for element in self._members("ELSET", word, prefix.upper()):
                if element in self.lines:
                    group.edges.append(self.lines[element])
                    continue
                if element not in self.cells:
                    raise ValueError(f"there is no element {element}")
                nodes = self.cells[element]
                count = corner_count(nodes)
                sides = [(nodes[side], nodes[(side + 1) % count]) for side in range(count)]
                if not face:
                    group.edges_if_outer += sides
                elif re.fullmatch(f"[SE][1-{count}]", face.upper()):
                    group.edges.append(sides[int(face[1]) - 1])
                elif face.upper() not in ("SPOS", "SNEG"):
                    raise ValueError(f"element {element} has no side {face}")

    def _place(self, instance: _Block, labels: list[Label]) -> None:
        """Shift an instance, then turn it about an axis through two points."""
        points = np.array([self.mesh.nodes[label] for label in labels]).reshape(-1, 3)
        for row in instance.rows:
            values = np.array([_number(word) for word in row])
            if not (np.abs(values) < 1e100).all() or not (np.abs(points) < 1e100).all():
                raise ValueError("a position is not a finite number")
            if len(values) <= 3:
                points = points + np.pad(values, (0, 3 - len(values)))
            elif len(values) == 7 and (length := np.linalg.norm(values[3:6] - values[:3])):
                turn = Rotation.from_rotvec((values[3:6] - values[:3]) / length * values[6], degrees=True)
                points = (points - values[:3]) @ turn.as_matrix().T + values[:3]
            else:
                raise ValueError("it needs a shift, or two points and an angle")
        self.mesh.nodes.update(zip(labels, points.tolist(), strict=True))

    def finished(self, only_instance: str) -> MeshFile:
        mesh = self.mesh
        for name, members in self.sets["ELSET"].items():
            if edges := [self.lines[label] for label in members if label in self.lines]:
                mesh.group(self.spelling[name]).edges += edges
        for name, members in self.sets["NSET"].items():
            group = mesh.group(self.spelling[name])
            if not group.edges and not group.edges_if_outer:  # edges say more exactly what the name means
                group.node_set += members
        for name in list(mesh.groups):
            short = name.removeprefix(only_instance)
            if short.upper() not in self.spelling:
                mesh.groups[short] = mesh.groups.pop(name)
        if self.ignored:
            mesh.notes.append(
                f"only the mesh and its names are read from the file, not *{', *'.join(sorted(self.ignored))}. "
                "The case file gives the supports, the loads and the one material."
            )
        return mesh
