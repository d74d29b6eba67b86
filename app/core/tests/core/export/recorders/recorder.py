"""Runs each exported set-up on a sound bus, then on a broken one, and prints what it does."""

import sys
import time

is_broken = False


def record(address, data):
    print(" ".join("0x%02X" % byte for byte in [address] + list(data)))
    if is_broken:
        raise OSError(5)


class I2C:
    """Stands in for machine.I2C, which MicroPython's Unix port lacks."""

    def writeto(self, address, buffer):
        record(address, memoryview(buffer))


class MicroPythonTime:
    """Stands in for the built-in module, which cannot be patched."""

    def sleep_us(self, microseconds):
        print("wait", microseconds)


def smbus():
    """The real SMBus, with the kernel replaced."""
    from smbus2 import smbus2

    def ioctl(_file, request, argument):
        if request == smbus2.I2C_SMBUS:
            assert argument.read_write == smbus2.I2C_SMBUS_WRITE
            if argument.size == smbus2.I2C_SMBUS_BYTE:
                record(bus.address, [argument.command])
                return
            assert argument.size == smbus2.I2C_SMBUS_I2C_BLOCK_DATA
            block = argument.data.contents.block
            record(bus.address, [argument.command] + block[1 : 1 + block[0]])

    smbus2.ioctl = ioctl
    bus = smbus2.SMBus()
    return bus


if sys.implementation.name == "micropython":
    assert hasattr(time, "sleep_us")
    sys.modules["time"] = MicroPythonTime()
    bus = I2C()
else:
    time.sleep = lambda seconds: print("wait", round(seconds * 1e6))
    bus = smbus()

for file in sys.argv[1:]:
    print("case")
    export = __import__(file[: -len(".py")])
    for _ in range(2):
        try:
            export.set_up(bus)
            print("ok")
        except OSError:
            print("error")
        is_broken = not is_broken
