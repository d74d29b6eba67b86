"""Gives the Unix port of MicroPython a `machine` module whose I2C is a virtual I2CDriver."""

import os
import sys
from errno import ENODEV

link = open(os.getenv("BUS_PORT") or "", "r+b")


def ask(command: bytes) -> bytes:
    link.write(command)
    return link.read(1)


class Pin:
    def __init__(self, name: object) -> None:
        self.name = name


class SoftI2C:
    def __init__(self, *, scl: Pin, sda: Pin, freq: int) -> None:
        assert (scl.name, sda.name) == (5, 4) and freq > 0

    def stop(self) -> None:
        link.write(b"p")

    def address(self, byte: int) -> None:
        if ask(bytes([ord("s"), byte])) != b"1":
            self.stop()
            raise OSError(ENODEV)

    def writeto(self, address: int, data: bytes, stop: bool = True) -> int:
        self.address(address << 1)
        acked = 0
        while acked < len(data) and ask(bytes([0xC0, data[acked]])) == b"1":
            acked += 1
        if stop:
            self.stop()
        return acked

    def readfrom(self, address: int, count: int, stop: bool = True) -> bytes:
        self.address(address << 1 | 1)
        data = b"".join(ask(b"a\x01") for _ in range(count))
        if stop:
            self.stop()
        return data


class Machine:
    Pin = Pin
    SoftI2C = SoftI2C
    I2C = None


sys.modules["machine"] = Machine  # type: ignore[assignment]
