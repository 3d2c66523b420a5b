"""The installed wheel: `python -m unittest discover python/tests`."""

from __future__ import annotations

import dataclasses
import doctest
import json
import multiprocessing
import os
import pickle
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import darn

ROOT = Path(__file__).parents[2]
COMMAND = shutil.which("darn", path=sysconfig.get_path("scripts")) or "darn is not installed"
# Only a hang takes this long.
PATIENCE_SECONDS = 120
# No bound proves its repair minimal, so `check` fills a table that is large enough for several threads.
NEEDS_A_TABLE = "[" + "1, " * 300 + "{a: [1, 2"


def load_tests(_loader: object, tests: unittest.TestSuite, _pattern: object) -> unittest.TestSuite:
    tests.addTests(doctest.DocTestSuite(darn))
    tests.addTests(doctest.DocFileSuite(str(ROOT / "docs/python.md"), module_relative=False, encoding="utf-8"))
    return tests


def run(*arguments: str, text: str = "") -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(
        [COMMAND, *arguments], input=text.encode(), capture_output=True, check=False, timeout=PATIENCE_SECONDS
    )


class InFolder(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)

    def write(self, name: str, text: str) -> Path:
        (self.folder / name).write_bytes(text.encode())
        return self.folder / name


class Repairs(unittest.TestCase):
    def test_a_valid_text_comes_back_as_it_is(self) -> None:
        for text in ['{"é":\r\n 1}\n', "\ufeff[]"]:
            self.assertEqual(darn.repair(text, "json", sure_only=True), text)
            self.assertEqual(darn.check(text, "json").diagnostics, [])

    def test_the_fields_are_those_of_the_json_report(self) -> None:
        for text in ['[\r\n"é😀" 2, {a: 1]', "\ufeff[1 2]"]:
            expected = json.loads(run("check", "--language", "json", "--format", "json", "-", text=text).stdout)
            expected.update(unchecked=None, repaired=darn.repair(text, "json"))
            del expected["path"]
            self.assertEqual(dataclasses.asdict(darn.check(text, "json")), expected)

    def test_a_fix_applies_past_wide_characters_and_a_mark(self) -> None:
        text = '\ufeff["é😀" 2]'
        self.assertEqual(darn.check(text, "json").diagnostics[0].fixes[0].apply(text), '\ufeff["é😀", 2]')

    def test_sure_only_names_the_first_doubtful_fix(self) -> None:
        with self.assertRaisesRegex(darn.NotSureError, r"^the fix for line 2, column \d is not sure: "):
            darn.repair('{a: 1,\n"b": }', "json", sure_only=True)


class Languages(InFolder):
    def test_a_grammar_loads_with_its_start_rule(self) -> None:
        grammar = self.write("sums.lark", 'start: N ("+" N)*\nlone: N\nN: /[0-9]+/\n%ignore " "\n')
        sums = darn.Language.from_file(grammar)
        self.assertEqual((sums.name, darn.repair("1 + 2 3", sums)), ("sums", "1 + 2 + 3"))
        self.assertTrue(darn.check("1 + 2", darn.Language.from_file(str(grammar), start="lone")).diagnostics)

    def test_a_model_is_read(self) -> None:
        project = ROOT / "tests/released/project"
        recipes = darn.Language.from_file(project / "recipe.darn", model=project / "recipe.model")
        self.assertIn("water,", darn.repair((project / "tea.recipe").read_text(), recipes))
        with self.assertRaisesRegex(darn.LanguageError, "tea.recipe: .*model"):
            darn.Language.from_file(project / "recipe.darn", model=project / "tea.recipe")

    def test_a_template_is_passed_over_and_never_repaired(self) -> None:
        language, template = darn.Language.for_path(self.folder / "a.json"), "{% if a %}[1]{% endif %}"
        assert language
        report = darn.check(template, language)
        self.assertEqual((report.diagnostics, report.repaired), ([], template))
        self.assertIn("template", report.unchecked or "")
        with self.assertRaisesRegex(darn.UncheckedError, "template"):
            darn.repair(template, language)
        self.assertEqual(darn.repair("[1 2]", language), "[1, 2]")
        self.assertIsNone(darn.Language.for_path(self.folder / "notes.txt"))

    def test_a_bad_grammar_is_named_with_its_place(self) -> None:
        with self.assertRaisesRegex(darn.LanguageError, "a.darn:1:5: "):
            darn.Language.from_file(self.write("a.darn", "a = b ;"))
        with self.assertRaisesRegex(darn.LanguageError, "none.g4: "):
            darn.Language.from_file(self.folder / "none.g4")


class Refusals(unittest.TestCase):
    def test_each_names_its_cause_and_can_leave_a_worker_process(self) -> None:
        cases: list[tuple[Any, Any, type[Exception], str]] = [
            ("[]", "jason", darn.LanguageError, 'unknown language "jason"; built in are .*"json", '),
            ('"\ud83d"', "json", darn.UncheckedError, "not Unicode: .*position 1"),
            (" " * (64 * 2**20 + 1), "json", darn.UncheckedError, "64 MiB"),
            ("[" * 100_001, "json", darn.UncheckedError, "nested deeper"),
            (b"[]", "json", TypeError, "must be a str, not bytes"),
            ("[]", None, TypeError, "darn.Language, not NoneType"),
        ]
        for text, language, error, cause in cases:
            for function in darn.check, darn.repair:
                with self.subTest(cause), self.assertRaisesRegex(error, cause) as raised:
                    function(text, language)
                self.assertEqual(pickle.loads(pickle.dumps(raised.exception)).args, raised.exception.args)


class Concurrency(unittest.TestCase):
    def test_threads_share_a_language(self) -> None:
        language = darn.Language.builtin("json")
        with ThreadPoolExecutor(4) as pool:
            repaired = list(pool.map(lambda number: darn.repair(f"[{number} 1]", language), range(40)))
        self.assertEqual(repaired, [f"[{number}, 1]" for number in range(40)])

    def test_other_threads_run_during_a_check(self) -> None:
        # With no forced switch, the other thread gets a turn only where Darn gives up the lock.
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(PATIENCE_SECONDS)
        reports: list[darn.Report] = []
        checker = threading.Thread(target=lambda: reports.extend(darn.check(NEEDS_A_TABLE, "json") for _ in range(3)))
        checker.start()
        done_at_first_turn = len(reports)
        checker.join()
        self.assertLess(done_at_first_turn, len(reports))

    @unittest.skipUnless(sys.platform == "linux", "only Linux forks by default")
    def test_a_forked_process_can_fill_a_table(self) -> None:
        expected = darn.check(NEEDS_A_TABLE, "json")
        with multiprocessing.get_context("fork").Pool(1) as pool:
            self.assertEqual(pool.apply_async(darn.check, (NEEDS_A_TABLE, "json")).get(PATIENCE_SECONDS), expected)


class Command(InFolder):
    def test_it_repairs_a_file_and_gives_each_status(self) -> None:
        path = self.write("é.json", '{"a": [1, 2}')
        steps = [["check"], ["fix", "--write"], ["check"], ["check", "--language", "none"], ["--none"]]
        self.assertEqual([run(*step, str(path)).returncode for step in steps], [1, 0, 0, 2, 2])
        self.assertEqual(path.read_text(), '{"a": [1, 2]}')

    @unittest.skipUnless(os.name == "posix", "needs signals")
    def test_it_serves_until_ctrl_c(self) -> None:
        body = json.dumps({"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}})
        # A shell starts a background job with Ctrl-C ignored, and the command would inherit that.
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        with subprocess.Popen([COMMAND, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as server:
            assert server.stdin and server.stdout
            server.stdin.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
            self.assertTrue(server.stdout.readline().startswith(b"Content-Length: "))
            server.send_signal(signal.SIGINT)
            self.assertEqual(server.wait(PATIENCE_SECONDS), -signal.SIGINT)
