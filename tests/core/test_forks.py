import os
import sys
import time
from functools import partial

import loky
import pytest

from fleetopt.core import forks

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks")


def test_another_process_does_the_work():
    with forks.forked(os.getppid) as answer:
        assert answer() == os.getpid()


@pytest.mark.parametrize("work", [lambda: 1 / 0, lambda: os._exit(3)])
def test_work_that_fails_or_dies_has_no_answer_and_prints_nothing(work, capfd):
    with forks.forked(work) as answer:
        assert answer() is None
    assert capfd.readouterr() == ("", "")


def test_work_that_nobody_waits_for_is_ended():
    reader, writer = os.pipe()
    with forks.forked(lambda: (time.sleep(20), os.write(writer, b"late"))):
        os.close(writer)
    with os.fdopen(reader, "rb") as stream:
        assert stream.read() == b""


def test_tasks_that_are_dealt_out_keep_their_order_and_outlive_a_process_that_dies(monkeypatch):
    monkeypatch.setattr(forks, "cores_for_forks", lambda: 3)
    own = os.getpid()

    def task(number):
        if number == 4 and os.getpid() != own:
            os._exit(1)
        return number, os.getpid() == own

    numbers, is_own = zip(*forks.in_forks([partial(task, each) for each in range(7)]), strict=True)
    assert (numbers, is_own) == (tuple(range(7)), (True, True, False, True, True, False, True))


def test_a_worker_of_a_sweep_leaves_the_other_cores_alone():
    with loky.ProcessPoolExecutor(1) as pool:
        assert pool.submit(forks.cores_for_forks).result() == 1
