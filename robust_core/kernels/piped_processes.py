"""A child process that is spoken to through its standard input and output."""

import contextlib
import subprocess
from typing import IO, cast


def pipes_of(process: "subprocess.Popen[bytes]") -> tuple[IO[bytes], IO[bytes]]:
    return cast(IO[bytes], process.stdin), cast(IO[bytes], process.stdout)


def end_process(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.wait()
    for pipe in pipes_of(process):
        with contextlib.suppress(OSError):
            pipe.close()
