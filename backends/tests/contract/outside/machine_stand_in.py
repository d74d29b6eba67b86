"""Gives the Unix port of MicroPython a `machine` module whose I2C is a virtual I2CDriver."""

import os
import sys
from errno import ENODEV

link = open(os.getenv("BUS_PORT") or "", "r+b")
# SDA stays low for this many more pulses of SCL.
pulses_to_free_sda = int(os.getenv("SDA_HELD_FOR") or "0")


def ask(command: bytes) -> bytes:
    link.write(command)
    return link.read(1)


class Pin:
    def __init__(self, name: object) -> None:
        self.name = name

    def value(self, level: "int | None" = None) -> int:
        global pulses_to_free_sda
        if (self.name, level) == (5, 0):
            pulses_to_free_sda = max(pulses_to_free_sda - 1, 0)
        return int(self.name != 4 or not pulses_to_free_sda)


class SoftI2C:
    def __init__(self, *, scl: Pin, sda: Pin, freq: int) -> None:
        assert (scl.name, sda.name) == (5, 4) and freq > 0

    def stop(self) -> None:
        link.write(b"p")

    def address(self, byte: int) -> None:
        # As in extmod/machine_i2c.c, a low SDA passes for an ACK.
        if not pulses_to_free_sda and ask(bytes([ord("s"), byte])) != b"1":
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


class I2C(SoftI2C):
    """As on an STM32."""

    def __init__(self, unit: int, *, freq: int, **pins: Pin) -> None:
        if pins:
            raise ValueError("explicit choice of scl/sda is not implemented")


class Machine:
    Pin = Pin
    SoftI2C = SoftI2C
    I2C = I2C


sys.modules["machine"] = Machine  # type: ignore[assignment]
