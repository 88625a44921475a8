"""One refresh: write, audit, publish. The command line and Dagster's steps take it through the same stages."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict
from typing import TYPE_CHECKING, Self

from pension_warehouse.catalog.schema import AUDIT, OWN
from pension_warehouse.errors import NewerFormat, PensionsError, TransientError, is_interruption
from pension_warehouse.sources.pulling.receipts import never_pulled, removed_sources
from pension_warehouse.warehouse.checks.results import TableFailure, TableResult
from pension_warehouse.warehouse.database import STORAGE_ERRORS, open_read_only
from pension_warehouse.warehouse.ingest import stored_downloads
from pension_warehouse.warehouse.ingest.snapshot import Snapshot
from pension_warehouse.warehouse.query.left_out import unreadable_downloads
from pension_warehouse.warehouse.releases.archive import Archive, Release
from pension_warehouse.warehouse.releases.last_refresh import RefreshAttempt, record_end, record_running, record_start
from pension_warehouse.warehouse.releases.lock import Announce, sole_writer, storage_failure
from pension_warehouse.warehouse.releases.publish import drop_unpublished, finish_install, install, prune
from pension_warehouse.warehouse.releases.webhook import report_failure
from pension_warehouse.workspace import WAREHOUSE_FILE, Workspace

if TYPE_CHECKING:
    from pension_warehouse.warehouse.build.builder import Build


class Refresh:
    """From `open` to `close` it holds the writer's lock, and from `read` on a private database.

    Each stage first does any that came before it. Only a refresh made `by_hand` may lift a rollback's hold.
    """

    def __init__(self, workspace: Workspace, announce: Announce, *, force: bool = False, by_hand: bool = False) -> None:
        self.workspace, self.archive = workspace, Archive(workspace)
        self.announce, self.force, self.by_hand = announce, force, by_hand
        self.on_table: Callable[[TableResult], None] = lambda built: None
        # The release that the inputs call for, once it is the published one.
        self.release: Release | None = None
        self.failure: PensionsError | None = None
        self.snapshot: Snapshot | None = None
        self.build: Build | None = None
        self._previous: Release | None = None
        self._held = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def open(self) -> Snapshot:
        """Take the lock and checksum the inputs. If the published release is up to date, `release` is set."""
        if self.snapshot:
            return self.snapshot
        with self.stage():
            self._held.enter_context(sole_writer(self.workspace, self.announce))
            self._previous = self.archive.published()
            record_start(self.workspace)
            self._held.callback(self._record_outcome)
            drop_unpublished(self.archive)
            if self._previous:
                finish_install(self._previous, self.archive)
            if self.workspace.seed():
                self.announce("Copied the bundled inputs to data/raw")
            snapshot = Snapshot.take(self.workspace)
            self._warn_of_loose_ends(snapshot)
            if not self.force and self._is_up_to_date(snapshot):
                self.release = self._previous
                self._warn_again_of_refused_downloads()
            elif not self.force:
                self._respect_hold(snapshot)
            self.snapshot = snapshot
            return snapshot

    def read(self) -> None:
        """Load the tables' definitions, read every input that has changed, and open the private database."""
        snapshot = self.open()
        if self.release or self.build:
            return
        with self.stage():
            # These are slow to import, and a refresh with nothing to do has no need of them.
            from pension_warehouse.warehouse.build.builder import Build
            from pension_warehouse.warehouse.build.starting import read_inputs, staging_folder

            lineage, ingested = read_inputs(snapshot, self.announce, force=self.force)
            staging = self._held.enter_context(staging_folder(self.workspace))
            reusable = None if self.force else self._previous
            number = self.archive.next_number()
            self.build = Build(staging / WAREHOUSE_FILE, snapshot, lineage, ingested, number, reusable)
            self._held.callback(self.build.close)
            self.build.on_user_sql = self._note_user_sql
            self.announce("Building and checking tables")

    def make(self, subject: str) -> list[TableResult]:
        """Build and check the tables of one subject. Returns those that this call checked."""
        self.read()
        if self.release or self.build is None:
            return []
        checked = []
        with self.stage():
            for result in self.build.make_up_to(subject):
                self.on_table(result)
                checked.append(result)
        return checked

    def run_user_checks(self) -> None:
        self.make(OWN)
        if self.build and not self.release:
            with self.stage():
                self.build.run_user_checks()

    def publish(self) -> Release:
        self.make(AUDIT)
        if self.release:
            return self.release
        assert self.build
        with self.stage():
            from pension_warehouse.warehouse.build.finalising import finalise

            self.announce("Publishing")
            release = self.archive.add(finalise(self.build))
            try:
                install(release, self.archive)
            finally:
                drop_unpublished(self.archive)
            self.release = release
            prune(self.archive, self.build.snapshot.settings.refresh.keep_releases)
            return release

    def close(self) -> None:
        self._held.close()

    @contextmanager
    def stage(self) -> Iterator[None]:
        """Whatever stops the work inside becomes a message for the user, is recorded, and goes to the webhook."""
        try:
            yield
        except (SystemExit, GeneratorExit):
            raise
        except BaseException as error:
            if self.failure is None:
                self.failure = _as_message(error, self.workspace)
                self._report(self.failure)
            if error is self.failure:
                raise
            raise self.failure from error

    def _note_user_sql(self, running: str | None) -> None:
        record_running(self.workspace, running)
        if running:
            self.announce(f"Running {running}")

    def _report(self, failure: PensionsError) -> None:
        attempt = RefreshAttempt(
            failure=str(failure),
            is_passing=isinstance(failure, TransientError),
            table=failure.table if isinstance(failure, TableFailure) else None,
            tables={name: asdict(built) for name, built in self.build.tables.items()} if self.build else {},
        )
        if not isinstance(failure, NewerFormat):
            with suppress(OSError):
                self.workspace.state.mkdir(exist_ok=True)
            record_end(self.workspace, attempt)
        published = None
        with suppress(PensionsError, OSError):
            published = self.archive.published_number()
        if warning := report_failure(self.workspace, attempt, published):
            self.announce(f"Warning: {warning}")

    def _record_outcome(self) -> None:
        if self.failure is None:
            record_end(self.workspace, RefreshAttempt() if self.release else None)

    def _warn_of_loose_ends(self, snapshot: Snapshot) -> None:
        pull = snapshot.settings.pull
        absent = [
            f"source {name} has never been downloaded. Run `pensions pull {name}`."
            for name in never_pulled(self.workspace, pull)
        ]
        for warning in (*absent, *removed_sources(self.workspace, pull), *snapshot.user_sql.warnings):
            self.announce(f"Warning: {warning}")
        self._warn_of_downloads(snapshot.damaged_downloads)

    def _warn_of_downloads(self, notes: dict[str, str]) -> None:
        """At once, since a check may yet fail for want of their figures."""
        for warning in stored_downloads.warnings(notes):
            self.announce(f"Warning: {warning}")

    def _warn_again_of_refused_downloads(self) -> None:
        """Nothing is read when nothing has changed, so only the release knows of them."""
        publishers = self.release.publishers if self.release else {}
        if unread := [name for name, found in publishers.items() if not found and stored_downloads.source_of(name)]:
            with suppress(*STORAGE_ERRORS), open_read_only(self.workspace.warehouse) as connection:
                notes = unreadable_downloads(connection)
                self._warn_of_downloads({name: notes[name] for name in unread if name in notes})

    def _is_up_to_date(self, snapshot: Snapshot) -> bool:
        """Whether the published release is from these very inputs, settings and code. Puts back missing files."""
        release = self._previous
        if release is None or not release.is_made_from(snapshot):
            return False
        if not release.is_intact(self.workspace.marts):
            if not release.is_intact():
                return False
            self.announce(f"Restoring the files of release {release.number} in data/marts")
            install(release, self.archive)
        if self.by_hand and self.archive.is_held():
            self.archive.remember(holds={})
            self.announce(f"The inputs are those of release {release.number} again, so it is no longer held")
        return True

    def _respect_hold(self, snapshot: Snapshot) -> None:
        """After a rollback, only a person may publish again: after changing something, or with --force."""
        if not self.archive.is_held():
            return
        number = self.archive.published_number()
        if not self.by_hand or self.archive.state()["holds"][str(number)] == snapshot.contents:
            raise held_release(number)
        self.announce(
            f"The inputs, settings or code have changed since the rollback, so release {number} is no longer held "
            "if this refresh succeeds"
        )


def held_release(number: int | None) -> PensionsError:
    return PensionsError(
        f"Release {number} is held after a rollback. "
        "Mend the inputs or settings and run `pensions refresh`, or run `pensions refresh --force`."
    )


def _as_message(error: BaseException, workspace: Workspace) -> PensionsError:
    if isinstance(error, PensionsError):
        return error
    if is_interruption(error):
        return TransientError("The refresh was interrupted.")
    # Dagster's history is in SQLite, whose errors arrive wrapped.
    if isinstance(error, STORAGE_ERRORS) or type(error.__cause__).__module__ == "sqlite3":
        return storage_failure(workspace, error)
    return TransientError(
        f"The refresh failed unexpectedly ({type(error).__name__}: {error}). `pensions ui` shows the run in full."
    )
