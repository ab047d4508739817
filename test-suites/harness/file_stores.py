"""What must hold of the stores in files besides. A store's test case mixes these in."""

import itertools
import os
import resource
import signal
import subprocess
from pathlib import Path

from .persistent_stores import numbered
from .product import environment, run


class LivesInFiles:
    """For the stores whose name is a path."""

    def new_name(self) -> str:
        folder = self.folder / f"store{next(self.names)}"
        folder.mkdir()
        return str(folder / "log")

    def files(self) -> dict[str, bytes]:
        return {path.name: path.read_bytes() for path in Path(self.name).parent.iterdir()}

    def test_a_full_disk_changes_nothing(self) -> None:
        self.update(numbered("p", 300))
        before = self.files()
        size = max(map(len, before.values()))
        for most in (0, 5000, size, size + 20_000):

            def limit(most: int = most) -> None:
                signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
                resource.setrlimit(resource.RLIMIT_FSIZE, (most, most))

            done = subprocess.run(self.command(f"CLEAR ALL ; {numbered('q', 4000)}"), capture_output=True, preexec_fn=limit, env=environment())
            self.assert_failed(done, "disk|too large|could not add")
            self.assertEqual(len(self.state()), 301)
            self.assertEqual(self.files(), before)

    def test_a_read_only_store_answers_queries_and_refuses_updates(self) -> None:
        folder, before = Path(self.name).parent, self.files()
        # Root's rights would hide the permissions.
        as_user = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] if os.geteuid() == 0 else []
        for path in [*folder.iterdir(), folder]:
            path.chmod(0o555)
            self.assert_failed(run([*as_user, *self.command("CLEAR ALL")]), "Permission denied|readonly")
        self.addCleanup(folder.chmod, 0o755)
        for language in ("sparql", "ldscript"):
            self.assertIn("urn:ash", self.output(run([*as_user, *self.command("SELECT * { ?s ?p ?o }", language=language)])))
        self.assertEqual(self.files(), before)


class ReplacesFiles(LivesInFiles):
    """For the stores where an update makes new files."""

    def test_links_and_permissions_are_kept(self) -> None:
        elsewhere = Path(self.new_name()).parent
        for path in list(Path(self.name).parent.iterdir()):
            path.chmod(0o640)
            path.rename(elsewhere / path.name)
            path.symlink_to(elsewhere / path.name)
        self.update("INSERT DATA { <urn:elm> <urn:is> <urn:tree> }")
        self.assertEqual({path.is_symlink() for path in Path(self.name).parent.iterdir()}, {True})
        self.assertEqual({path.stat().st_mode & 0o777 for path in elsewhere.iterdir()}, {0o640})
        self.name = str(elsewhere / "log")
        self.assertEqual(self.column("SELECT ?s { ?s ?p ?o }"), ["urn:ash", "urn:elm"])

    def test_a_kill_or_an_error_at_each_step_of_a_commit(self) -> None:
        swap = self.swap(20)
        for call, fault in itertools.product(("fsync", "rename", "link"), ("signal=KILL", "error=EIO")):
            for step in itertools.count(1):
                before = self.whole_state(20)
                tracer = ["strace", "-fqq", "-o", self.folder / "trace", f"--trace={call}", f"--inject={call}:{fault}:when={step}"]
                done = subprocess.run([*tracer, *self.command(swap)], capture_output=True, env=environment({"LSAN_OPTIONS": "detect_leaks=0"}))
                is_saved = self.whole_state(20) != before
                if done.returncode in (0, 1):
                    self.assertEqual(is_saved, done.returncode == 0 or b"the update is saved" in done.stderr, done.stderr)
                self.update("INSERT DATA { <urn:ash> <urn:is> <urn:tree> }")
                self.assertEqual(len(self.stock("serialize", "ntriples").splitlines()), 21)
                self.assertEqual([name for name in self.files() if "rasqal-ext" in name], [])
                if done.returncode == 0:
                    self.assertTrue(step > 1 or call == "link", done.stderr)
                    break

    def test_a_change_by_stock_redland_meanwhile_is_not_overwritten(self) -> None:
        with self.paused("INSERT { <urn:elm> <urn:is> <urn:tree> } WHERE { PAUSE }") as update:
            self.stock("add", "urn:oak", "urn:is", "urn:tree")
        self.assertIn(b"try again", update.messages)
        self.assertEqual(self.column("SELECT ?s { ?s ?p ?o }"), ["urn:ash", "urn:oak"])

    def test_a_missing_folder_is_named(self) -> None:
        self.name = str(self.folder / "nowhere/log")
        self.assert_failed(run(self.command("CLEAR ALL")), "nowhere/log.*No such file")
