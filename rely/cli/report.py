"""`rely report`."""

from argparse import Namespace

from rely.cli import status
from rely.report.files import prepare_folder, replace_file
from rely.report.html import html_text
from rely.report.pti_reader import MALFORMED, damaged, read_pti
from rely.report.text import printable
from rely.workspace import Workspace


def main(arguments: Namespace) -> int:
    workspace = Workspace(arguments.results.parent, arguments.out)
    source = workspace.locate(arguments.results.name)
    workspace.protect(source)
    target = workspace.claim(workspace.out / f"{source.stem}.html")
    results = read_pti(source)
    try:
        page = html_text(results)
    except MALFORMED:
        raise damaged(source) from None
    prepare_folder(workspace.out, [target])
    replace_file(target, page)
    print(printable(str(target)))
    return status.DONE
