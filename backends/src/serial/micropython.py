# Runs on the board, from its memory.
import errno

from machine import I2C, Pin, SoftI2C  # noqa: F401

_lb_bus: "SoftI2C"


def _lb_use(bus: "SoftI2C") -> None:
    global _lb_bus
    _lb_bus = bus


def _lb_transfer(text: str) -> str:
    messages = text.split(",")
    read = ""
    for index, message in enumerate(messages):
        address, rest = int(message[:2], 16), message[3:]
        stop = index == len(messages) - 1
        byte = "0"
        try:
            if message[2] == "r":
                for value in _lb_bus.readfrom(address, int(rest), stop):
                    read += "{:02x}".format(value)
                continue
            data = bytes(int(rest[n : n + 2], 16) for n in range(0, len(rest), 2))
            acked = _lb_bus.writeto(address, data, stop)
            if acked == len(data):
                continue
            byte = str(acked + 1)
            if not stop and isinstance(_lb_bus, SoftI2C):
                _lb_bus.stop()
        except OSError as error:
            if error.args[0] == errno.ETIMEDOUT:
                return "T"
        return str(index) + "." + byte + "=" + read
    return "=" + read


def _lb(batch: str) -> None:
    for transfer in batch.split():
        result = _lb_transfer(transfer)
        print(result)
        if result == "T":
            return
