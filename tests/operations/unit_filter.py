"""Runs a program as a systemd unit would confine it, where there is no systemd to ask.

usage: unit_filter.py UNIT PROGRAM [ARGUMENT...]

It has the unit's SystemCallFilter, under which any other call kills, and it runs as nobody if started by root.
"""
import ctypes
import os
import re
import subprocess
import sys
from pathlib import Path

KILL_PROCESS, ALLOW = 0x80000000, 0x7FFF0000
NOBODY = 65534


def expand(names):
    groups = [name for name in names if name.startswith("@")]
    calls = set(names) - set(groups)
    if groups:
        listing = subprocess.check_output(["systemd-analyze", "syscall-filter", *groups], text=True)
        calls |= expand(re.findall(r"^ +([@\w-]+)$", listing, re.MULTILINE))
    return calls


def main(unit, *command):
    calls = expand(" ".join(re.findall("^SystemCallFilter=(.*)", Path(unit).read_text(), re.MULTILINE)).split())
    seccomp = ctypes.CDLL("libseccomp.so.2")
    seccomp.seccomp_init.restype = ctypes.c_void_p
    rules = ctypes.c_void_p(seccomp.seccomp_init(ctypes.c_uint32(KILL_PROCESS)))
    for call in calls:
        seccomp.seccomp_rule_add(rules, ALLOW, seccomp.seccomp_syscall_resolve_name(call.encode()), 0)
    if os.getuid() == 0:
        os.setgroups([])
        os.setgid(NOBODY)
        os.setuid(NOBODY)
    assert seccomp.seccomp_load(rules) == 0
    os.execv(command[0], command)


if __name__ == "__main__":
    main(*sys.argv[1:])
