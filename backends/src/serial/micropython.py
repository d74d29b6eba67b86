# Runs on the board, from its memory.
import errno

from machine import I2C, Pin, SoftI2C  # noqa: F401

_lb_bus: "SoftI2C"
# SCL and SDA. A hardware unit's are not given, since not every board can read them.
_lb_pins: "list[Pin]"


def _lb_use(pins: "list[Pin]", bus: "SoftI2C") -> None:
    global _lb_pins, _lb_bus
    _lb_pins, _lb_bus = pins, bus


def _lb_is_sda_low() -> bool:
    return bool(_lb_pins) and not _lb_pins[1].value()


def _lb_free_sda() -> None:
    # A chip in mid-byte lets go within nine pulses. Each ends in an attempt at a STOP.
    for _ in range(9):
        if _lb_is_sda_low():
            _lb_pins[0].value(0)
            _lb_bus.stop()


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


def _lb_checked(text: str) -> str:
    # SoftI2C takes a low SDA for an ACK.
    if _lb_is_sda_low():
        try:
            _lb_free_sda()
        except OSError:
            return "T"
        if _lb_is_sda_low():
            return "L"
    result = _lb_transfer(text)
    return "L" if result != "T" and _lb_is_sda_low() else result


def _lb(batch: str) -> None:
    for transfer in batch.split():
        result = _lb_checked(transfer)
        print(result)
        if result in ("T", "L"):
            return
