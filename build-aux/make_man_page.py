"""make_man_page.py PROGRAM TEMPLATE prints the man page of fluxlens-cli, filled in from the program's own help."""
import json
import os
import re
import subprocess
import sys
from pathlib import Path

Row = tuple[str, str]
ESCAPES = {"\\": r"\e", "-": r"\-", "…": r".\|.\|.", "’": r"\(cq", "“": r"\(lq", "”": r"\(rq"}
# An option that this many commands take is described once.
SHARED_BY = 5


def ask(program: str, *arguments: str) -> str:
    environment = {**os.environ, "LC_ALL": "C.UTF-8", "LANGUAGE": "C"}
    return subprocess.run([program, *arguments], env=environment, check=True, stdout=subprocess.PIPE).stdout.decode()


def roff(text: str) -> str:
    escaped = "".join(ESCAPES.get(c, c if c.isascii() else rf"\[u{ord(c):04X}]") for c in text)
    return r"\&" + escaped if text.startswith((".", "'")) else escaped


def item(term: str, text: str) -> str:
    word, equals, value = term.partition("=")
    return f".TP\n\\fB{roff(word)}\\fR{equals}\\fI{roff(value)}\\fR\n{roff(text.rstrip('.'))}."


def list_options(help_text: str) -> list[Row]:
    rows = re.findall(r"^  ((?:-\w, )?--\S+) +(.+)$", help_text, re.MULTILINE)
    return [row for row in rows if "--help" not in row[0]]


def describe_command(name: str, summary: str, help_text: str, shared: list[Row]) -> str:
    usage = help_text.splitlines()[1]
    options = list_options(help_text)
    names = [roff(term.split("=")[0]) for term, text in options if (term, text) in shared]
    lines = [f".SS {roff(usage[usage.index(f'] {name}') + 2:])}", roff(summary) + "."]
    if names:
        lines.append("Shared options: " + ", ".join(rf"\fB{option}\fR" for option in names) + ".")
    return "\n".join(lines + [item(*row) for row in options if row not in shared])


def describe_format(entry: dict[str, str]) -> str:
    suffixes = ", ".join("." + suffix for suffix in entry["suffixes"])
    access = "" if entry["write"] else "; read only"
    return item(entry["id"], f"{entry['name']} ({suffixes}{access}). {entry['description']}")


def main(program: str, template: str) -> None:
    summaries = dict(re.findall(r"^  ([a-z-]+) +(.+)$", ask(program, "--help"), re.MULTILINE))
    helps = {name: ask(program, name, "--help") for name in summaries}
    options = [row for text in helps.values() for row in list_options(text)]
    shared = [row for row in dict.fromkeys(options) if options.count(row) >= SHARED_BY]
    parts = {
        "VERSION": [ask(program, "--version").split()[-1]],
        "OPTIONS": [item(*row) for row in shared],
        "COMMANDS": [describe_command(name, summaries[name], helps[name], shared) for name in summaries],
        "FORMATS": [describe_format(entry) for entry in json.loads(ask(program, "formats", "--json"))["formats"]],
    }
    page: str = re.sub(r"@([A-Z]+)@", lambda match: "\n".join(parts[match[1]]), Path(template).read_text("ascii"))
    print(page, end="")


if __name__ == "__main__":
    main(*sys.argv[1:])
