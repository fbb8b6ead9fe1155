"""How long 20 sites in a bucket take on one worker and on two, and on a disk.

    python benchmarks/workers.py [SITES]

Each site has a log of 2,000 events and owes one month, of which only the tables are made. A worker is a
process with a working folder of its own. Two workers either take half of the sites each, or race for all.
MinIO runs on this machine, so no request waits for a network, and its CPU time is not counted.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from object_store import aws_settings, minio
from plant import plant_log

from wearout.flows.archive.durable import replace_file
from wearout.flows.archive.store import Archive
from wearout.flows.archive.verify import verify_archive
from wearout.flows.storage.locations import locate

WORKER = """if True:
    import sys
    from wearout.flows.run.month import run_site
    from wearout.flows.run.workspace import Request

    for site in sys.argv[1:]:
        run_site(Request(site, "2024-12", []))
"""


def make_sites(place: str, count: int) -> list[str]:
    sites = [f"{place}/site-{number}" for number in range(count)]
    for seed, site in enumerate(map(locate, sites)):
        replace_file(site / "log.csv", plant_log(2_000, 4, seed).to_csv(index=False).encode())
        replace_file(site / "wearout.toml", b'[[sources]]\npath = "log.csv"\n')
    return sites


def measure(shares: list[list[str]], folder: Path) -> tuple[float, float]:
    """Wall time, and the workers' CPU time."""
    began, before = time.monotonic(), resource.getrusage(resource.RUSAGE_CHILDREN)
    workers = []
    for sites in shares:
        own = tempfile.mkdtemp(dir=folder)
        workers.append(
            subprocess.Popen(
                [sys.executable, "-c", WORKER, *sites], cwd=own, env=os.environ | {"TMPDIR": own}
            )
        )
    if any([worker.wait() for worker in workers]):  # noqa: C419
        raise RuntimeError("A worker failed.")
    wall, after = time.monotonic() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
    for site in {site for sites in shares for site in sites}:
        verdict = verify_archive(Archive.open(site))
        if verdict.problems or len(verdict.runs) != 1:
            raise RuntimeError(f"{site} has {len(verdict.runs)} runs, and these faults: {verdict.problems}")
    return wall, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    import boto3

    count = int(sys.argv[1]) if len(sys.argv) > 1 else 20
    program = shutil.which("minio") or str(Path(__file__).parent.parent / ".tools/minio/bin/minio")
    cases = {
        "disk, one worker": lambda sites: [sites],
        "bucket, one worker": lambda sites: [sites],
        "bucket, two workers, half each": lambda sites: [sites[::2], sites[1::2]],
        "bucket, two workers, racing": lambda sites: [sites, sites],
    }
    with tempfile.TemporaryDirectory() as folder, minio(program, Path(folder)) as endpoint:
        for name in [name for name in os.environ if name.startswith("AWS_")]:
            del os.environ[name]
        os.environ.update(aws_settings(endpoint))
        boto3.client("s3").create_bucket(Bucket="plants")
        for number, (name, share) in enumerate(cases.items()):
            sites = make_sites(f"s3://plants/{number}" if "bucket" in name else f"{folder}/disk", count)
            wall, cpu = measure(share(sites), Path(folder))
            print(f"{name:32} wall {wall:6.1f} s   CPU {cpu:6.1f} s", flush=True)


if __name__ == "__main__":
    main()
