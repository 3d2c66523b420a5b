"""Sums a household's spending by month and by kind."""

import csv
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

KINDS = {
    "food": ["market", "bakery"],
    "travel": ["rail", "fuel", "bus"],
    "home": ["rent", "water"],
}


@dataclass(frozen=True)
class Entry:
    date: str
    payee: str
    amount: float
    tags: list[str] = field(default_factory=list)

    @property
    def month(self) -> str:
        return self.date[:7]

    def kind(self) -> str:
        for name, words in KINDS.items():
            if any(word in self.payee.lower() for word in words):
                return name
        return "other"


def read(path: str) -> Iterator[Entry]:
    with open(path, newline="") as file:
        for number, row in enumerate(csv.reader(file), 1):
            if not row or row[0].startswith("#"):
                continue
            try:
                yield Entry(row[0], row[1].strip(), float(row[2]), row[3:])
            except (IndexError, ValueError) as error:
                raise SystemExit(f"line {number} is not an entry") from error


class Ledger:
    def __init__(self, budget: float = 1200.0) -> None:
        self.budget = budget
        self.months: dict[str, list[Entry]] = defaultdict(list)

    def add(self, entry: Entry) -> None:
        self.months[entry.month].append(entry)

    def totals(self, month: str) -> list[tuple[str, float]]:
        sums = {kind: 0.0 for kind in [*KINDS, "other"]}
        for entry in self.months[month]:
            sums[entry.kind()] += entry.amount
        return sorted(sums.items(), key=lambda pair: -pair[1])

    def verdict(self, month: str) -> str:
        spent = sum(entry.amount for entry in self.months[month])
        if spent > self.budget * 1.1:
            return "over by " + str(round(spent - self.budget, 2))
        elif spent >= self.budget:
            return "just over"
        else:
            return "within" if spent else "nothing spent"


def main(paths: list[str]) -> int:
    ledger = Ledger()
    while paths:
        for entry in read(paths.pop()):
            ledger.add(entry)
    for month in sorted(ledger.months):
        print(month, ledger.verdict(month), sep=": ")
        for kind, total in ledger.totals(month):
            if total > 0 and kind != "other":
                print(kind.ljust(10), format(total, ".2f"))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
