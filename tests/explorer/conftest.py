import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest


@pytest.fixture(scope="session")
def served():
    """Runs Python with these arguments, and gives the address that it prints. Ctrl-C must end it cleanly."""

    @contextmanager
    def run(*arguments, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        # A job that a shell started in the background would hand on its deafness to Ctrl-C.
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        with subprocess.Popen([sys.executable, *map(str, arguments)], **pipes, **options) as server:
            signal.signal(signal.SIGINT, before)
            try:
                address = server.stdout.readline().strip()
                assert address.startswith("http://127.0.0.1:"), server.stderr.read()
                yield address
                server.send_signal(signal.SIGINT)
                errors = server.communicate(timeout=60)[1]
                assert (server.returncode, "Traceback" in errors) == (0, False), errors
            finally:
                server.kill()

    return run
