"""Run a function in forked processes or in threads, and get back what it returned or raised."""

import contextlib
import multiprocessing
import threading
import time
import traceback
import warnings
from concurrent.futures import Future

FORK = multiprocessing.get_context("fork")

# How long to wait for something that must happen. Only a hang ever uses it up.
PATIENCE = 90


class Process:
    """`function(*arguments)` in a fork of this process. Leaving the `with` block kills it."""

    def __init__(self, function, *arguments):
        self._answers, sender = FORK.Pipe(duplex=False)
        self._process = FORK.Process(target=_answer, args=(sender, function, arguments), daemon=True)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "This process .* is multi-threaded", DeprecationWarning)
            self._process.start()
        sender.close()
        self.pid = self._process.pid

    def result(self, timeout=PATIENCE):
        try:
            assert self._answers.poll(timeout), f"process {self.pid} hangs"
            answer, failure = self._answers.recv()
        finally:
            self.kill()
        assert failure is None, f"process {self.pid} failed:\n{failure}"
        return answer

    def kill(self):
        self._process.kill()
        self._process.join()
        self._answers.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()


def _answer(sender, function, arguments):
    try:
        sender.send((function(*arguments), None))
    except BaseException:
        sender.send((None, traceback.format_exc()))


class Thread:
    """`function(*arguments)` in a thread that cannot keep the tests from ending."""

    def __init__(self, function, *arguments):
        self._future = Future()
        threading.Thread(target=self._run, args=(function, arguments), daemon=True).start()

    def _run(self, function, arguments):
        try:
            self._future.set_result(function(*arguments))
        except BaseException as error:
            self._future.set_exception(error)

    def result(self, timeout=PATIENCE):
        return self._future.result(timeout)


def in_processes(count, function):
    """Call `function(0)` to `function(count - 1)` at the same moment, each in a process."""
    processes = _start_together(Process, FORK.Barrier(count), function)
    try:
        return [process.result() for process in processes]
    finally:
        for process in processes:
            process.kill()


def in_threads(count, function):
    """Call `function(0)` to `function(count - 1)` at the same moment, each in a thread."""
    return [thread.result() for thread in _start_together(Thread, threading.Barrier(count), function)]


def _start_together(worker, barrier, function):
    def run(number):
        barrier.wait(PATIENCE)
        return function(number)

    return [worker(run, number) for number in range(barrier.parties)]


@contextlib.contextmanager
def holding(block, work=lambda: None):
    """Keep another thread inside `with block():`, where it has done `work`, until this block ends."""
    inside, leave = threading.Event(), threading.Event()

    def hold():
        try:
            with block():
                work()
                inside.set()
                leave.wait()
        finally:
            inside.set()

    thread = Thread(hold)
    try:
        assert inside.wait(PATIENCE)
        yield
    finally:
        leave.set()
        thread.result()


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.02)
