/*
 * Tells Linux that the bus `bus` has a PCA9552 at 0x60, with the LEDs "pca955x:led0" and so on.
 *
 * leds-pca955x makes an LED only for a pin that the firmware describes, and a PC has no device
 * tree. This module gives that description and no more: it never touches the bus.
 */
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/property.h>

#define PINS 16

static int bus;
module_param(bus, int, 0);

static int __init describe_board(void)
{
	struct i2c_board_info chip = { I2C_BOARD_INFO("pca9552", 0x60) };
	struct i2c_adapter *adapter;
	struct i2c_client *client;
	u32 pin;

	chip.fwnode = fwnode_create_software_node(NULL, NULL);
	if (IS_ERR(chip.fwnode))
		return PTR_ERR(chip.fwnode);

	for (pin = 0; pin < PINS; pin++) {
		char label[8];
		const struct property_entry properties[] = {
			PROPERTY_ENTRY_U32("reg", pin),
			PROPERTY_ENTRY_STRING("label", label),
			{}
		};
		struct fwnode_handle *led;

		snprintf(label, sizeof(label), "led%u", pin);
		led = fwnode_create_software_node(properties, chip.fwnode);
		if (IS_ERR(led))
			return PTR_ERR(led);
	}

	adapter = i2c_get_adapter(bus);
	if (!adapter)
		return -ENODEV;
	/* The chip is removed with its adapter. */
	client = i2c_new_client_device(adapter, &chip);
	i2c_put_adapter(adapter);
	return PTR_ERR_OR_ZERO(client);
}
module_init(describe_board);

MODULE_DESCRIPTION("Describes a PCA9552 for ledbench's tests");
MODULE_LICENSE("Dual MIT/GPL");
