"""Under a memory cap, runs the command in a child process, and explains an end that the child cannot. Linux only.

With no memory left Rust aborts, OpenBLAS exits, and Python may raise any error or try the same allocation for ever.
"""

import _thread
import atexit
import fcntl
import os
import resource
import select
import signal
import sys
from collections.abc import Callable
from contextlib import suppress

from pmtools.errors import PmtoolsError
from pmtools.limits import MIB

STUCK_SECONDS = 5.0
_LOOKS = 10  # at the child, in that time
_AT_THE_CAP = 2 * MIB  # Python asks for 1 MiB at a time
_NEAR_THE_CAP = 16 * MIB  # a thread's stack is 8 MiB
_CRASHES = (signal.SIGABRT, signal.SIGSEGV, signal.SIGBUS, signal.SIGILL, signal.SIGKILL)


def supervise(command: Callable[[], None]) -> None:
    """Exits as `command` does. The child reports that it came to an orderly end by sending its exit code."""
    # Ctrl-C reaches both processes and `kill` only this one, so the child hears of either from here.
    relayed = {signal.SIGINT: signal.SIGUSR1, signal.SIGTERM: signal.SIGTERM}
    (hear, tell), (lifeline, held) = os.pipe(), os.pipe()
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {*relayed, *relayed.values()})
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    try:
        child = os.fork()
    except OSError:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        command()
        return
    if not child:
        try:
            os.close(held)
            _prepare_child(lifeline)
            signal.pthread_sigmask(signal.SIG_SETMASK, {*mask, signal.SIGINT})
            os.write(tell, bytes([_exit_code(command)]))
        finally:
            os._exit(1)
    os.close(tell)
    for heard, sent in relayed.items():
        signal.signal(heard, lambda *_, sent=sent: os.kill(child, sent))
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    code = os.read(hear, 1) if _ends(child, hear) else b""
    signal.pthread_sigmask(signal.SIG_BLOCK, relayed)
    os.kill(child, signal.SIGKILL)
    status = os.waitpid(child, 0)[1]
    if code:
        sys.exit(code[0])
    if os.WIFSIGNALED(status) and os.WTERMSIG(status) not in _CRASHES:
        sys.exit(128 + os.WTERMSIG(status))
    cap = min(_caps().values()) // MIB
    message = f"there is not enough memory for it under the cap of {cap:,} MiB. Raise the cap, or split the schedule."
    with suppress(OSError):
        os.write(sys.stderr.fileno(), f"Error: the schedule: {message}\n".encode())
    sys.exit(PmtoolsError.exit_code)


def _prepare_child(lifeline: int) -> None:
    # If the parent is killed, its end of this pipe closes, and SIGIO ends the child.
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    signal.signal(signal.SIGUSR1, lambda *_: _thread.interrupt_main())
    # Our own messages get through, and the last words of a library do not.
    own = sys.stderr.fileno()
    sys.stderr = os.fdopen(os.dup(own), "w", 1, sys.stderr.encoding, "replace")
    os.dup2(os.open(os.devnull, os.O_WRONLY), own)
    sys.unraisablehook = lambda _: None
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy reserves memory for each, and pmtools uses none


def _exit_code(command: Callable[[], None]) -> int:
    """Raises what a lack of memory may explain. Any other error is a bug, and is shown as one."""
    code = 0
    try:
        command()
    except SystemExit as end:
        code = int(end.code or 0)
    except BaseException as error:
        if isinstance(error, MemoryError | SystemError) or _room(os.getpid(), peak=True) < _NEAR_THE_CAP:
            raise
        sys.excepthook(type(error), error, error.__traceback__)
        code = 1
    with suppress(OSError):
        sys.stdout.flush()
    atexit._run_exitfuncs()  # openpyxl removes its temporary files there
    return code


def _ends(child: int, hear: int) -> bool:
    """Waits for the child. False if it stays at its cap without its memory changing."""
    last, looks = 0, 0
    while not select.select([hear], [], [], STUCK_SECONDS / _LOOKS)[0]:
        room = _room(child)
        last, looks = room, looks + 1 if room == last and room < _AT_THE_CAP else 0
        if looks >= _LOOKS:
            return False
    return True


def _caps() -> dict[bytes, int]:
    """The caps that are set, by the line of a process's status that each applies to."""
    kinds = {b"VmSize:": resource.RLIMIT_AS, b"VmData:": resource.RLIMIT_DATA}
    caps = {line: resource.getrlimit(kind)[0] for line, kind in kinds.items()}
    return {line: cap for line, cap in caps.items() if cap != resource.RLIM_INFINITY}


def _room(process: int, *, peak: bool = False) -> int:
    """The bytes that a process may still take, or the fewest that it ever could."""
    with open(f"/proc/{process}/status", "rb") as file:  # noqa: PTH123
        used = {line.split()[0]: int(line.split()[1]) * 1024 for line in file if line.startswith(b"Vm")}
    return min(cap - used.get(b"VmPeak:" if peak else line, 0) for line, cap in _caps().items())
