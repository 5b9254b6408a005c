"""PROJ with --sofistik."""

import re
from collections.abc import Sequence
from pathlib import Path

from rely.cadinp import limits
from rely.cadinp.formula import Columns
from rely.cadinp.preprocessor import Broken, Preprocessor
from rely.cadinp.record import Record
from rely.cadinp.source import Line, read_text, split_lines
from rely.cadinp.typography import without_comment
from rely.deck.options import Context
from rely.diagnostics import Findings, InputError, error, note, warning
from rely.models.outside.commands import find_program, split_words
from rely.models.outside.files import RunFiles, inner_name
from rely.models.outside.sofistik import SofistikSolver
from rely.workspace import is_file

_SYSTEM = re.compile(r"\s*([+*-])SYS\b", re.IGNORECASE)
_APPLY = re.compile(r"""\s*\+?APPLY\s+(?:"(.*?)"|'(.*?)'|(\S+))""", re.IGNORECASE)
_WRITES = re.compile(r"""\s*<TEXT\b.*?FILE\s*=\s*['"+]*([^,>'"]+)""", re.IGNORECASE)
_PARAMETER = re.compile(r"\s*([A-Z]\w*)=(.*)", re.IGNORECASE)
_MODULE = re.compile(r"\s*([+-]?)PROG\s", re.IGNORECASE)
_END = re.compile(r"\s*ENDE?\s*$", re.IGNORECASE)
_STORES = re.compile(r"\bSTO\s*#(\w+)", re.IGNORECASE)


class Handover:
    """The project as SOFiSTiK is to get it: preprocessed, so that it is one file, and without SYS lines."""

    def __init__(self, record: Record, path: Path, context: Context) -> None:
        self._record = record
        self._path = path
        self._context = context
        self._findings = Findings()
        self._applied: dict[str, Path] = {}
        self._preprocessor = Preprocessor(
            str(path), context.workspace, context.options.defines, self._findings
        )
        self._text = self._read()
        self._findings.raise_errors()
        context.findings.add(*self._findings)
        texts = [self._text, *map(read_text, self._applied.values())]
        code = "\n".join(without_comment(line) for text in texts for line in text.splitlines())
        self.stored = frozenset(name.upper() for name in _STORES.findall(code))

    def solver(self, outputs: Sequence[str], files: RunFiles, columns: Columns) -> SofistikSolver:
        record, path, workspace = self._record, self._path, self._context.workspace
        name = record.text("CDB") if "CDB" in record else str(path.with_suffix(".cdb").absolute())
        database = workspace.locate(name if name.lower().endswith(".cdb") else f"{name}.cdb")
        if "CDB" in record and not is_file(database):
            message = f"there is no {database.name}, so each run starts with an empty database"
            self._context.findings.add(note("no-database", message, record.place_of("CDB")))
        beside = {f"{path.stem}.cdb": database, "sofistik.def": workspace.locate("sofistik.def", path.parent)}
        for target, source in (beside | self._applied).items():
            if is_file(source) and target not in files:
                workspace.protect(source)
                files.add(target, source, record.place)
        # A file that is applied while SOFiSTiK runs may use the parameters.
        defines = self._preprocessor.defines.items() if self._applied else ()
        head = "".join(
            f"#DEFINE {n}={text}\n" for n, text in defines if n not in ("NAME", "PROJECT", "PROJEKT")
        )
        seconds = record.number("TIME") if "TIME" in record else None
        return SofistikSolver(self._runner(), path, head + self._text, files, list(columns), outputs, seconds)

    def _read(self) -> str:
        source = split_lines(read_text(self._path, limits.FILE_BYTES), str(self._path))
        kept, between_modules = [], True
        for entry in self._preprocessor.expand(source):
            line = entry.line if isinstance(entry, Broken) else entry
            code = without_comment(line.text)
            if module := _MODULE.match(code):
                self._preprocessor.quiet = module[1] == "-"
            if system := _SYSTEM.match(line.text):
                if system[1] != "-":
                    self._findings.add(warning("system-command", "rely never runs a SYS line", line.whole()))
            elif isinstance(entry, Broken):
                self._findings.add(*(() if self._preprocessor.quiet else [entry.diagnostic]))
            elif between_modules and (parameter := _PARAMETER.match(code)):
                self._preprocessor.define(parameter[1], parameter[2], line.whole())
            else:
                with self._findings.catching():
                    self._inspect(line)
                kept.append(line.text)
                between_modules = bool(_END.match(code)) if code.strip() else between_modules
        return "\n".join(kept)

    def _inspect(self, line: Line) -> None:
        workspace = self._context.workspace
        if (writes := _WRITES.match(line.text)) and not inner_name(writes[1].strip()):
            workspace.require_trust(
                f"have SOFiSTiK write {writes[1]}, outside the run's folder", line.whole()
            )
        if applies := _APPLY.match(line.text):
            name = applies[1] or applies[2] or applies[3] or ""
            workspace.require_trust(f"have SOFiSTiK run whatever '{name}' holds by then", line.whole())
            if (inner := inner_name(name)) and is_file(path := workspace.locate(name, self._path.parent)):
                self._applied[inner] = path

    def _runner(self) -> list[str]:
        """The user's own choice, which may have arguments."""
        given = str(self._context.options.sofistik)
        words = [given] if find_program(given) else split_words(given) or [given]
        if self._context.options.scheduler:
            return words
        if found := find_program(words[0]):
            return [found, *words[1:]]
        hint = "give the full path of sps, SOFiSTiK's batch runner"
        raise InputError(
            error("missing-program", f"--sofistik: cannot find the program '{given}'", hint=hint)
        )
