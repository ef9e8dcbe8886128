"""examples/slurm on a single-node Slurm of the test's own, on loopback."""

import getpass
import os
import socket
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from support import BUILD, ROOT, files_in, run, shell, write_material


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture
def slurm(tmp_path, monkeypatch):
    home, user = tmp_path / "slurm", getpass.getuser()
    home.mkdir()
    (home / "key").write_bytes(os.urandom(64))
    (home / "key").chmod(0o600)
    (home / "slurm.conf").write_text(
        f"""ClusterName=test
        SlurmctldHost=localhost(127.0.0.1)
        SlurmctldPort={free_port()}
        SlurmdPort={free_port()}
        CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
        SlurmUser={user}
        SlurmdUser={user}
        AuthInfo=socket={home}/munge
        StateSaveLocation={home}
        SlurmdSpoolDir={home}/spool
        SlurmctldPidFile={home}/slurmctld.pid
        SlurmdPidFile={home}/slurmd.pid
        ProctrackType=proctrack/pgid
        MailProg=/bin/true
        SlurmdParameters=config_overrides
        NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2
        PartitionName=all Nodes=node Default=YES
        """
    )
    monkeypatch.setenv("SLURM_CONF", str(home / "slurm.conf"))
    monkeypatch.setenv("PATH", f"{BUILD}:/usr/sbin:{os.environ['PATH']}")
    munged = ["munged", "-F", "-f", f"--socket={home}/munge", f"--key-file={home}/key"]
    munged += [f"--pid-file={home}/munge.pid", f"--seed-file={home}/seed"]
    with ExitStack() as daemons:
        for command in (munged, ["slurmctld", "-D"], ["slurmd", "-D", "-N", "node"]):
            daemon = daemons.enter_context(subprocess.Popen(command))
            daemons.callback(daemon.terminate)
            time.sleep(1)
            assert daemon.poll() is None, command
        yield


def test_a_job_array_equals_one_cook(slurm, rng):
    for i in range(24):
        write_material(f"art/{i % 4}", rng, name=f"m{i}")
    script = ROOT / "examples/slurm/cook.sbatch"
    shell("sbatch", "--wait", "--array=1-3", script, "art", "-o", "farm", "--cache", "cache")
    run("cook", "art", "-o", "whole")
    assert files_in("farm") == files_in("whole") and len(files_in("farm")) == 72
    assert sum(" wrote " in log.read_text() for log in Path().glob("slurm-*.out")) == 3
