"""Drives a served port with another project's client: clients.py PROTOCOL PORT."""

import queue
import sys
from typing import Any

CHIP, PWM0, FROM_MODE1 = 0x62, 0x02, 0x80


def i2cdriver(port: str) -> None:
    from i2cdriver import I2CDriver

    bus = I2CDriver(port)
    found = bus.scan(silent=True)
    bus.regwr(CHIP, PWM0, 0x40)
    print(found, list(bus.regrd(CHIP, FROM_MODE1, "3B")))


def buspirate(port: str) -> None:
    from rf_bench.buspirate import BusPirate

    pirate = BusPirate(port)
    pirate.i2c_configure()
    found = pirate.i2c_scan()
    pirate.i2c_write(CHIP, [PWM0, 0x40])
    read = pirate.i2c_read(CHIP, FROM_MODE1, 3)
    pirate.i2c_exit()
    print(found, list(read))


def firmata(port: str) -> None:
    from pymata4.pymata4 import Pymata4

    replies: queue.Queue[list[Any]] = queue.Queue()
    board = Pymata4(com_port=port, baud_rate=57600, arduino_wait=1)
    board.set_pin_mode_i2c()
    board.i2c_write(CHIP, [PWM0, 0x40])
    board.i2c_read_restart_transmission(CHIP, FROM_MODE1, 3, replies.put)
    # The kind of report, the address and the register come first, and the time last.
    read = replies.get(timeout=20)[3:-1]
    board.shutdown()
    print(read)


if __name__ == "__main__":
    {"i2cdriver": i2cdriver, "buspirate": buspirate, "firmata": firmata}[sys.argv[1]](sys.argv[2])
