"""ANTLR's own verdict on a text."""

import select
import subprocess
from pathlib import Path

TIMEOUT_SECONDS = 40


class NoVerdict(Exception):
    """ANTLR could not load the grammar, or took too long."""


class Judge:
    def __init__(self, jar: Path) -> None:
        source = Path(__file__).with_name("Judge.java")
        self.command = ["java", "-XX:+UseSerialGC", "-Xss64m", "-cp", str(jar), str(source)]
        self.process: subprocess.Popen[str] | None = None

    def tokens(self, grammar: Path, start: str, file: Path) -> list[tuple[int, int]] | None:
        """The range of each token, in characters, or None if ANTLR rejects the file."""
        self.process = self.process or subprocess.Popen(
            self.command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            encoding="utf-8",
        )
        assert self.process.stdin and self.process.stdout
        print(grammar, start, file, sep="\t", file=self.process.stdin, flush=True)
        is_ready = select.select([self.process.stdout], [], [], TIMEOUT_SECONDS)[0]
        answer = self.process.stdout.readline().split() if is_ready else []
        if not answer:
            self.close()
        if answer == ["invalid"]:
            return None
        if answer[:1] != ["valid"]:
            raise NoVerdict
        offsets = [int(word) for word in answer[1:]]
        return list(zip(offsets[::2], offsets[1::2]))

    def close(self) -> None:
        if self.process:
            self.process.kill()
            self.process.wait()
        self.process = None
