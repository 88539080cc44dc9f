"""Two ranks on two hosts, which are network namespaces that end with the command."""

import os
from pathlib import Path

from harness import local_mpirun, model_part, output, private_namespaces, result, rows, write

# The first host is the namespace in which this runs.
MAKE_HOSTS = """
PATH=$PATH:/usr/sbin:/sbin
mount -t tmpfs none /run
ip netns add second
ip link add near type veth peer name far netns second
ip address add 10.77.0.1/24 dev near
ip link set lo up
ip link set near up
nsenter --net=/run/netns/second sh -ec '
    ip address add 10.77.0.2/24 dev far
    ip link set lo up
    ip link set far up'
"""


def words_for_two_hosts(agent):
    hosts, network = "10.77.0.1,10.77.0.2", "10.77.0.0/24"
    return {
        "Open MPI 4": f"--host {hosts} --mca plm_rsh_agent {agent} --mca oob_tcp_if_include {network} "
                      f"--mca btl_tcp_if_include {network}",
        "Open MPI 5": f"--host {hosts} --prtemca plm_ssh_agent {agent} --prtemca prte_if_include {network} "
                      f"--mca btl_tcp_if_include {network}",
        "MPICH": f"-hosts {hosts} -localhost 10.77.0.1 -launcher rsh -launcher-exec {agent}",
    }[local_mpirun.flavour()].split()


def test_two_hosts_give_the_result_and_trace_of_one():
    prefix = private_namespaces("--net --mount", MAKE_HOSTS)
    # It stands in for ssh, whose first argument is the host.
    write("agent", '#!/bin/sh / shift / exec nsenter --net=/run/netns/second sh -c "$*"')
    os.chmod("agent", 0o755)
    mpi = {"as_root": True, "over_tcp": True, "words": words_for_two_hosts(Path("agent").resolve())}
    script = MAKE_HOSTS + '"$@"; grep near: /proc/net/dev >traffic'

    output("compile formula.cnf --tile-size 32 -o net.h5")
    line = "solve net.h5 --cycles 100 --keep-going --delay 0.2 --loss 0.1 --record events --trace "
    two = result(line + "two", ranks=2, mpi=mpi, prefix=[*prefix, "sh", "-ec", script, "sh"])
    assert two["ranks"] == 2 and model_part(two) == model_part(result(line + "one"))
    assert rows("two", "events") == rows("one", "events")
    counters = Path("traffic").read_text().split()
    bytes_received, bytes_sent = int(counters[1]), int(counters[9])
    assert bytes_received + bytes_sent > 8 * two["cross_rank_events"] > 80_000
