"""Finished cases of a long run, kept in SQLite, so that a kill loses none and damages none."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from fleetopt.core.cache import cache_folder
from fleetopt.core.errors import InputError
from fleetopt.core.progress import LOGGER
from fleetopt.core.version import VERSION

FILE_NAME = "cases.sqlite"


class Checkpoints:
    """Answers by key. Another release does not see them, since its answers may differ.

    A user's folder that fails is an error. The cache is only a convenience, and the run goes on without it.
    """

    def __init__(self, path: Path, in_cache: bool) -> None:
        self._path, self._in_cache = path, in_cache
        self._database = self._connect()

    def get(self, key: str) -> Any:
        row = self._run("SELECT answer FROM cases WHERE version = ? AND key = ?", key)
        return None if row is None else json.loads(row[0])

    def put(self, key: str, answer: Any) -> None:
        self._run("INSERT OR REPLACE INTO cases VALUES (?, ?, ?)", key, json.dumps(answer))

    def close(self) -> None:
        self._database.close()

    def _run(self, statement: str, *values: str) -> Any:
        try:
            return self._database.execute(statement, (VERSION, *values)).fetchone()
        except sqlite3.Error as error:
            self.close()
            # An equal run that ends first deletes the file in the cache, and this one then starts another.
            self._database = self._connect() if self._in_cache and not self._path.exists() else self._give_up(error)
            return self._run(statement, *values)

    def _connect(self) -> sqlite3.Connection:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            return _open(self._path)
        except (OSError, sqlite3.Error) as error:
            return self._give_up(error)

    def _give_up(self, error: Exception) -> sqlite3.Connection:
        if not self._in_cache:
            raise InputError(f"{self._path}: finished cases cannot be saved: {error}.") from error
        LOGGER.info("The cache folder cannot be written to, so this run cannot be resumed. --out makes it so.")
        self._in_cache = False
        return _with_table(sqlite3.connect(":memory:", isolation_level=None))


@contextmanager
def checkpoints(folder: str | Path | None, run: str) -> Iterator[Checkpoints]:
    """The checkpoints in a folder. Without one they are kept in the cache, under the run's name, until it ends."""
    path = cache_folder() / f"{run}.sqlite" if folder is None else Path(folder, FILE_NAME)
    with closing(Checkpoints(path, in_cache=folder is None)) as store:
        yield store
    if folder is None:
        with suppress(OSError):
            path.unlink()


def _open(path: Path) -> sqlite3.Connection:
    database = sqlite3.connect(path, isolation_level=None, timeout=60)
    try:
        if database.execute("PRAGMA quick_check").fetchone() == ("ok",):
            return _with_table(database)
    except sqlite3.OperationalError:  # Locked, or the disk is full: the file itself may be sound.
        database.close()
        raise
    except sqlite3.DatabaseError:
        pass
    database.close()
    LOGGER.info("%s is damaged. It is set aside, and its cases are solved again.", path)
    path.replace(path.with_suffix(".damaged"))
    return _with_table(sqlite3.connect(path, isolation_level=None, timeout=60))


def _with_table(database: sqlite3.Connection) -> sqlite3.Connection:
    database.execute(
        "CREATE TABLE IF NOT EXISTS cases (version TEXT, key TEXT, answer TEXT, PRIMARY KEY (version, key))"
    )
    return database
