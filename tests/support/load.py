"""Clients that keep a graph busy from processes of their own, while a test does something to the servers."""

import contextlib

import dpfstore
from tests.support.history import Client, Fate
from tests.support.workers import FORK, Process, wait_until


class Load:
    """A client for each of `urls`. Once the `with` block has ended, `events` holds all their histories."""

    def __init__(self, urls, tolerate=(), **options):
        self._stop = FORK.Event()
        self._commits = FORK.RawArray("i", len(urls))
        self._failed = FORK.Event()
        self._processes = [
            Process(self._run, number, url, tolerate, options) for number, url in enumerate(urls)
        ]
        self.events = []

    def _run(self, number, url, tolerate, options):
        try:
            with dpfstore.open(url, **options) as graph:
                client = Client(graph, str(number), tolerate)
                while not self._stop.is_set():
                    event = client.step()
                    self._commits[number] += event.fate is Fate.COMMITTED
                    if event.error:
                        self._stop.wait(0.02)
                return client.events
        except BaseException:
            self._failed.set()
            raise

    def wait_for_commits(self, count, clients=None):
        """Wait until each of the numbered clients, or of all, has made `count` more commits."""
        goals = {number: self._commits[number] + count for number in clients or range(len(self._commits))}
        wait_until(
            lambda: self._failed.is_set() or all(self._commits[n] >= goal for n, goal in goals.items()),
            "the clients have made their commits",
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._stop.set()
        with contextlib.ExitStack() as stack:
            for process in self._processes:
                stack.enter_context(process)
            self.events = [event for process in self._processes for event in process.result()]
