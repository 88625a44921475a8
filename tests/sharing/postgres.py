"""A real PostgreSQL server on loopback, in a temporary folder, for the tests and the benchmark."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from tests.support import free_port

PASSWORD = "tell-no-one-7f3a"
# Debian keeps the server's programs off the PATH.
_INITDB = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None) or shutil.which("initdb")
PROGRAMS = Path(_INITDB).resolve().parent if _INITDB else None
NO_SERVER = "there is no PostgreSQL server; install Debian's package postgresql"


@dataclass(frozen=True)
class Login:
    port: int
    user: str = "postgres"
    database: str = "postgres"

    @property
    def address(self):
        return f"postgresql://{self.user}:{PASSWORD}@127.0.0.1:{self.port}/{self.database}"

    @property
    def psql(self):
        return [PROGRAMS / "psql", "-XqAt", "-v", "ON_ERROR_STOP=1", self.address]

    def named(self, user):
        return replace(self, user=user)

    def run(self, sql, *options):
        """What psql prints. Any error fails the test."""
        done = subprocess.run([*self.psql, *options], input=sql, capture_output=True, encoding="utf-8", timeout=120)
        assert (done.returncode, done.stderr) == (0, ""), done.stderr
        return done.stdout.strip()

    @contextmanager
    def session(self):
        """One psql that stays connected. It must end without an error."""
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        with subprocess.Popen(self.psql, encoding="utf-8", **pipes) as process:
            yield Session(process)
            assert process.communicate(timeout=60)[1] == ""


@dataclass(frozen=True)
class Session:
    process: subprocess.Popen

    def ask(self, sql):
        """The last statement must give one row."""
        print(f"{sql};", file=self.process.stdin, flush=True)
        line = self.process.stdout.readline()
        assert line, self.process.stderr.read()
        return line.strip()


@contextmanager
def running_server(*settings):
    """Gives the administrator's login. PostgreSQL refuses to run as root, so for root it runs as nobody."""
    is_root = os.geteuid() == 0
    with tempfile.TemporaryDirectory(prefix="postgres_") as name:
        folder, port = Path(name), free_port()
        (folder / "password").write_text(PASSWORD)
        for path in (folder, folder / "password") if is_root else ():
            shutil.chown(path, "nobody")

        def run(program, *arguments):
            command = [PROGRAMS / program, "-D", "data", *arguments]
            done = subprocess.run(command, cwd=folder, user="nobody" if is_root else None, capture_output=True)
            assert done.returncode == 0, done.stderr

        run("initdb", "-U", "postgres", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8", "--no-locale", "-N")
        with (folder / "data" / "postgresql.conf").open("a") as file:
            lines = ("listen_addresses = '127.0.0.1'", f"port = {port}", "unix_socket_directories = ''", *settings)
            print(*lines, sep="\n", file=file)
        run("pg_ctl", "-l", "log", "start")
        try:
            yield Login(port)
        finally:
            run("pg_ctl", "-m", "immediate", "stop")
