"""Reduce an answer to a number, so that two can be compared without holding either in memory."""

import re
import zlib
from pathlib import Path

NAME = re.compile(r'"(applicant|institute)": "([^"]*)"')


def of_pairs(path: Path) -> int:
    """Sum a checksum of each pair, so that neither their order nor the layout of the JSON matters."""
    total = 0
    applicant = ""
    with path.open() as lines:
        while line := lines.readline(1000):
            for side, name in NAME.findall(line):
                if side == "applicant":
                    applicant = name
                else:
                    total += zlib.crc32(f"{applicant},{name}".encode())
    return total


def of_output(path: Path) -> int:
    """Take a checksum of every byte."""
    total = 0
    with path.open("rb") as answer:
        while block := answer.read(1 << 16):
            total = zlib.crc32(block, total)
    return total
