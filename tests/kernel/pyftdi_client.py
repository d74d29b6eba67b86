"""Drives the FT232H with pyftdi: writes 0x40 to a PCA9633's PWM0, and prints what it finds."""

from pyftdi.i2c import I2cController

controller = I2cController()
# At this speed pyftdi turns the clock prescaler off. The software MPSSE cannot turn it on.
controller.configure("ftdi://ftdi:232h:VIRTUAL/1", frequency=300_000)
found = [address for address in range(0x08, 0x78) if controller.poll(address, write=True)]
chip = controller.get_port(0x62)
chip.write_to(0x02, b"\x40")
print(bytes(found).hex(" "), "/", chip.read_from(0x80, 4).hex(" "))
controller.close()
