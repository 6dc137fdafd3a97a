import os
import sys
import time

import pytest

from fleetopt.core.forks import forked

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks")


def test_another_process_does_the_work():
    with forked(os.getppid) as answer:
        assert answer() == os.getpid()


@pytest.mark.parametrize("work", [lambda: 1 / 0, lambda: os._exit(3)])
def test_work_that_fails_or_dies_has_no_answer_and_prints_nothing(work, capfd):
    with forked(work) as answer:
        assert answer() is None
    assert capfd.readouterr() == ("", "")


def test_work_that_nobody_waits_for_is_ended():
    reader, writer = os.pipe()
    with forked(lambda: (time.sleep(20), os.write(writer, b"late"))):
        os.close(writer)
    with os.fdopen(reader, "rb") as stream:
        assert stream.read() == b""
