"""Times whole processes, ours and those of the peers on PATH. It fails only if one of our results is wrong."""
import argparse
import os
import random
import shutil
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

DISK_SIZE = 1440 * 1024
OUR_RUNS = 15
PEER_RUNS = 3
MEGABYTE = 1e6

# The command of each peer for each job, by the suffixes that it converts between.
PEERS = {
    'SAMdisk': {('scp', 'img'): 'samdisk copy {source} {stem}.raw', ('hfe', 'img'): 'samdisk copy {source} {stem}.raw'},
    'Greaseweazle': {
        job: 'gw convert --format ibm.1440 {source} {target}'
        for job in [('scp', 'img'), ('img', 'hfe'), ('hfe', 'img')]
    },
    'HxC': {
        ('scp', 'img'): 'hxcfe -finput:{source} -conv:RAW_LOADER -foutput:{target}',
        ('hfe', 'img'): 'hxcfe -finput:{source} -conv:RAW_LOADER -foutput:{target}',
        ('img', 'hfe'): 'hxcfe -finput:{source} -conv:HXC_HFE -foutput:{target}',
    },
    'floptool': {('img', 'mfi'): 'floptool flopconvert pc mfi {source} {target}'},
}


@dataclass
class Cost:
    seconds: float
    megabytes: float
    status: int

    def __str__(self) -> str:
        return f'{self.seconds:7.3f} s {self.megabytes:7.1f} MB'


def run_once(command: list[str], output: str = os.devnull) -> Cost:
    with open(output, 'wb') as sink:
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=sink, stderr=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
    return Cost(seconds, usage.ru_maxrss * 1024 / MEGABYTE, process.returncode)


def measure(command: list[str], runs: int) -> Cost:
    """Gives the median time and the most memory. Each run writes a new file, called out."""
    costs = []
    for _ in range(runs):
        for old in Path().glob('out.*'):
            old.unlink()
        costs.append(run_once(command))
    return Cost(statistics.median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs),
                max(abs(cost.status) for cost in costs))


def has_right_bytes(cli: str) -> bool:
    written = next(Path().glob('out.*'), None)
    if written is None:
        return False
    Path('check.img').unlink(missing_ok=True)
    if written.suffix in ('.img', '.raw'):
        written.rename('check.img')
    elif run_once([cli, 'convert', str(written), 'check.img']).status != 0:
        return False
    return Path('check.img').read_bytes() == Path('disk.img').read_bytes()


def convert(cli: str, source: str, suffix: str, runs: int) -> Cost:
    cost = measure([cli, 'convert', source, f'out.{suffix}'], runs)
    if cost.status != 0 or not has_right_bytes(cli):
        raise SystemExit(f'{source} was not converted to {suffix} with the right bytes')
    return cost


def make_disk(programs: argparse.Namespace) -> None:
    """Writes disk.img, and its capture as disk.scp."""
    capture = os.environ.get('FX_BENCHMARK_CAPTURE')
    if capture:
        shutil.copy(capture, 'disk.scp')
        subprocess.run([programs.cli, 'convert', 'disk.scp', 'disk.img'], check=True, capture_output=True)
    else:
        Path('disk.img').write_bytes(random.Random(1).randbytes(DISK_SIZE))
        subprocess.run([programs.make_capture, 'disk.img', '3', 'disk.scp'], check=True)


def describe_file(name: str) -> str:
    return f'{name} ({Path(name).stat().st_size / MEGABYTE:.1f} MB)'


def time_peers(cli: str, job: tuple[str, str], ours: Cost) -> None:
    for name, commands in PEERS.items():
        command = commands.get(job, '').format(source=f'disk.{job[0]}', target=f'out.{job[1]}', stem='out').split()
        if command and shutil.which(command[0]):
            cost = measure(command, PEER_RUNS)
            verdict = '' if has_right_bytes(cli) else ', with other bytes'
            print(f'  {name:13}{cost}  {cost.seconds / ours.seconds:5.1f} times as long{verdict}')
        elif command:
            print(f'  {name:13}{command[0]} is not on PATH')


def time_conversions(programs: argparse.Namespace) -> None:
    make_disk(programs)
    subprocess.run([programs.cli, 'convert', 'disk.img', 'disk.hfe'], check=True, capture_output=True)
    for job in [('scp', 'img'), ('img', 'hfe'), ('hfe', 'img'), ('img', 'mfi')]:
        ours = convert(programs.cli, f'disk.{job[0]}', job[1], OUR_RUNS)
        print(f'{describe_file(f"disk.{job[0]}")} to {job[1]}\n  {"Fluxlens":13}{ours}')
        time_peers(programs.cli, job, ours)


def print_growth(small: Cost, large: Cost) -> None:
    print(f'Time grows {large.seconds / small.seconds:.1f} times, memory {large.megabytes / small.megabytes:.2f} times')


def time_scaling(programs: argparse.Namespace) -> None:
    make_disk(programs)
    costs = []
    for revolutions in (3, 30):
        name = f'{revolutions}-revolutions.scp'
        subprocess.run([programs.make_capture, 'disk.img', str(revolutions), name], check=True)
        costs.append(convert(programs.cli, name, 'img', 5))
        print(f'{describe_file(name):32}{costs[-1]}')
    print_growth(*costs)


def time_many_files(programs: argparse.Namespace) -> None:
    subprocess.run([programs.cli, 'new', 'cpc-data', 'small.dsk'], check=True, capture_output=True)
    Path('bad.dsk').write_bytes(Path('small.dsk').read_bytes()[:40])
    costs = []
    for count in (100, 1000):
        names = [shutil.copy('small.dsk', f'image-{number}.dsk') for number in range(count)]
        costs.append(run_once([programs.cli, 'info', 'bad.dsk', *names], 'report'))
        if costs[-1].status == 0 or Path('report').read_text(encoding='utf-8').count('image-') != count:
            raise SystemExit('info did not report the bad file, and go on past it')
        print(f'info on a bad file and {count:4} images {costs[-1]}')
    print_growth(*costs)


def time_window(programs: argparse.Namespace) -> None:
    make_disk(programs)
    with_display = Path(__file__).parent.parent / 'build-aux/with-display'
    print(describe_file('disk.scp'), flush=True)
    subprocess.run([with_display, programs.time_window, 'disk.scp'], check=True)


def main() -> None:
    parts = {'conversions': time_conversions, 'scaling': time_scaling, 'many-files': time_many_files,
             'window': time_window}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('part', choices=parts)
    for program in ('--cli', '--make-capture', '--time-window'):
        parser.add_argument(program, type=lambda path: str(Path(path).resolve()), required=True)
    programs = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        parts[programs.part](programs)


if __name__ == '__main__':
    main()
