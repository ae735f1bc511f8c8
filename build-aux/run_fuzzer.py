"""Fuzzes one target at a time, always the one that has had least, and keeps the corpora and figures in a folder.

It runs a copy of the fuzzer in that folder, so it can be stopped, and resumed with no build at hand.
"""
import argparse
import fcntl
import json
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
from dataclasses import asdict, dataclass
from pathlib import Path

# The fuzzer times each input itself, by CPU time. Under the sanitizers it is several times larger than the program.
FUZZER_OPTIONS = ['-timeout=0', '-report_slow_units=100000', '-rss_limit_mb=4096', '-malloc_limit_mb=1024',
                  '-print_final_stats=1', '-print_funcs=0', '-entropic_scale_per_exec_time=1']
FUZZER_ENVIRONMENT = {
    'G_SLICE': 'always-malloc',
    'GIO_USE_VFS': 'local',
    'ASAN_OPTIONS': 'malloc_context_size=12:quarantine_size_mb=64',
    'UBSAN_OPTIONS': 'print_stacktrace=1',
}
INTERRUPTED = 'libFuzzer: run interrupted'


@dataclass
class Figures:
    seconds: float = 0
    runs: int = 0
    edges: int = 0


def measure_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def find_last(pattern: str, log: str) -> int:
    found = re.findall(pattern, log, re.MULTILINE)
    return int(found[-1]) if found else 0


class Campaign:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.fuzzer = folder / 'fuzzer'
        self.record = folder / 'figures.json'
        saved = json.loads(self.record.read_text()) if self.record.exists() else {}
        self.table = {target: Figures(**row) for target, row in saved.items()}
        self.child: subprocess.Popen[bytes] | None = None
        self.is_stopped = False

    def install(self, build: Path) -> None:
        """Takes a new fuzzer and its seeds. A campaign that is running uses them from its next turn."""
        for target in (build / 'fuzz-targets').read_text().split():
            (self.folder / 'corpus' / target).mkdir(parents=True, exist_ok=True)
        shutil.copytree(build / 'seeds', self.folder / 'corpus', dirs_exist_ok=True)
        (self.folder / 'faults').mkdir(exist_ok=True)
        Path(shutil.copy(build / 'tests/fuzz/fuzzer', self.folder / 'fuzzer.new')).replace(self.fuzzer)

    def list_targets(self) -> list[str]:
        return sorted(path.name for path in self.folder.glob('corpus/*'))

    def get_figures(self, target: str) -> Figures:
        return self.table.setdefault(target, Figures())

    def has_fault(self, target: str) -> bool:
        """Says whether this fuzzer has failed on the target, which then waits for a new one."""
        log = self.folder / 'faults' / f'{target}.log'
        return log.exists() and log.stat().st_mtime >= self.fuzzer.stat().st_mtime

    def stop(self, *_: object) -> None:
        self.is_stopped = True
        if self.child is not None:
            self.child.send_signal(signal.SIGINT)

    def take_turn(self, target: str, seconds: float) -> None:
        environment = os.environ | FUZZER_ENVIRONMENT | {'FX_FUZZ_TARGET': target, 'FX_FUZZ_SECONDS': str(seconds)}
        command = [str(self.fuzzer), *FUZZER_OPTIONS, f'-artifact_prefix={self.folder}/faults/{target}-',
                   str(self.folder / 'corpus' / target)]
        before = measure_children()
        self.child = subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        log = self.child.communicate()[0].decode(errors='replace')
        figures = self.get_figures(target)
        figures.seconds += measure_children() - before
        figures.runs += find_last(r'^stat::number_of_executed_units: *(\d+)', log)
        figures.edges = find_last(r' cov: (\d+)', log) or figures.edges
        draft = self.record.with_suffix('.new')
        draft.write_text(json.dumps({name: asdict(row) for name, row in self.table.items()}, indent=1))
        draft.replace(self.record)
        if INTERRUPTED not in log and not self.is_stopped:
            (self.folder / 'faults' / f'{target}.log').write_text(log)
            print(f'{target} failed: see {self.folder}/faults/{target}.log', file=sys.stderr)

    def run(self, targets: list[str], goal: float, turn: float) -> None:
        signal.signal(signal.SIGINT, self.stop)
        signal.signal(signal.SIGTERM, self.stop)
        while not self.is_stopped:
            spent = {target: self.get_figures(target).seconds for target in targets or self.list_targets()}
            waiting = [target for target in spent if spent[target] < goal and not self.has_fault(target)]
            if not waiting:
                return
            target = min(waiting, key=spent.__getitem__)
            # Each turn starts by replaying the corpus, so turns grow with it.
            self.take_turn(target, min(max(turn, spent[target]), goal - spent[target]))

    def print_figures(self) -> None:
        rows = {target: self.get_figures(target) for target in self.list_targets()}
        print('| Target | CPU seconds | Runs | Edges covered |\n|---|--:|--:|--:|')
        for target, row in rows.items():
            print(f'| `{target}` | {int(row.seconds)} | {row.runs:,} | {row.edges:,} |')
        seconds = [int(row.seconds) for row in rows.values()]
        print(f'\n{len(rows)} targets, {min(seconds)} to {max(seconds)} CPU seconds each, {sum(seconds):,} in all; '
              f'{sum(row.runs for row in rows.values()):,} runs.')
        print('Open faults:', ', '.join(filter(self.has_fault, rows)) or 'none')


def parse_arguments() -> argparse.Namespace:
    cache = Path(os.environ.get('XDG_CACHE_HOME', Path.home() / '.cache'))
    parser = argparse.ArgumentParser(description='Fuzzes every target, or those named.')
    parser.add_argument('targets', nargs='*', metavar='TARGET')
    parser.add_argument('--state', type=Path, default=cache / 'fluxlens-fuzz', help='the folder that keeps it all')
    parser.add_argument('--install', type=Path, metavar='BUILD', help='first copy the fuzzer and seeds of this build')
    parser.add_argument('--seconds', type=int, default=300, help='run until each target has had this CPU time in all')
    parser.add_argument('--turn', type=int, default=20, help='the CPU time of the shortest turn')
    parser.add_argument('--figures', action='store_true', help='only print the figures so far')
    return parser.parse_intermixed_args()


def main() -> int:
    arguments = parse_arguments()
    campaign = Campaign(arguments.state.resolve())
    if arguments.install is not None:
        campaign.install(arguments.install)
    known = campaign.list_targets()
    if not known:
        sys.exit(f'There is no fuzzer in {campaign.folder}: run build-aux/fuzz')
    if not set(arguments.targets) <= set(known):
        sys.exit(f'The targets are: {", ".join(known)}')
    if not arguments.figures:
        with (campaign.folder / 'lock').open('w') as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                sys.exit(f'A campaign is already running in {campaign.folder}')
            campaign.run(arguments.targets, arguments.seconds, arguments.turn)
    campaign.print_figures()
    return int(any(map(campaign.has_fault, known)))


if __name__ == '__main__':
    sys.exit(main())
