"""Reads a surface-characteristics file by the rules of AERMET 24142 and 16216 together."""

from dataclasses import dataclass
from pathlib import Path


@dataclass
class Characteristics:
    frequency: str
    sectors: list  # (start, end)
    rows: dict  # (period, sector), from 1: (albedo, bowen, z0)
    comments: str

    def at(self, month, direction):
        (number,) = (
            number
            for number, (start, end) in enumerate(self.sectors, start=1)
            if (start <= direction < end if start < end else direction >= start or direction < end)
        )
        return self.rows[1 if self.frequency == "ANNUAL" else month, number]

    def z0(self, month, direction):
        return self.at(month, direction)[2]


def read(path, suffix=""):
    lines = Path(path).read_bytes().decode("ascii").split("\n")
    assert all(line.isprintable() and len(line) <= 80 for line in lines)
    comments = " ".join(line[2:].strip() for line in lines if line.startswith("**"))
    assert "MMIF" not in comments.upper()
    (keyword, frequency, count), *records = (
        line.split() for line in lines if line.strip() and not line.startswith("**")
    )
    count = int(count)
    assert keyword == "FREQ_SECT" + suffix
    assert 1 <= count <= 12
    assert all(len(field) <= 8 for record in records for field in record[1:])

    assert [r[:2] for r in records[:count]] == [["SECTOR" + suffix, str(n + 1)] for n in range(count)]
    sectors = [(float(start), float(end)) for _, _, start, end in records[:count]]
    assert all(start != end and 0 <= start < 360 and 0 < end <= 360 for start, end in sectors)
    assert [end for _, end in sectors] == [start for start, _ in sectors[1:]] + [sectors[0][0] or 360]

    assert {record[0] for record in records[count:]} == {"SITE_CHAR" + suffix}
    rows = {(int(r[1]), int(r[2])): tuple(map(float, r[3:])) for r in records[count:]}
    periods = {"ANNUAL": 1, "MONTHLY": 12}[frequency]
    assert len(records) == count + periods * count
    assert set(rows) == {(p + 1, s + 1) for p in range(periods) for s in range(count)}
    assert all(0 < albedo <= 1 and bowen > 0 and z0 >= 0.0001 for albedo, bowen, z0 in rows.values())
    return Characteristics(frequency, sectors, rows, comments)
