/* An ATmega328P in simavr: uno IMAGE.hex
 * Its UART is standard input and output, and its I2C bus is the virtual I2CDriver at $BUS_PORT. */
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <simavr/avr_twi.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_hex.h>

static avr_irq_t *uart, *twi;
static int bus, serial_out, uart_has_room = 1;

static uint8_t ask(uint8_t command, uint8_t argument) {
    uint8_t bytes[] = {command, argument};
    if (write(bus, bytes, 2) != 2 || read(bus, bytes, 1) != 1) exit(1);
    return bytes[0];
}

static void on_twi(avr_irq_t *irq, uint32_t value, void *unused) {
    avr_twi_msg_irq_t event = {.u.v = value};
    uint8_t kind = event.u.twi.msg, address = event.u.twi.addr;
    if ((kind & TWI_COND_STOP) && write(bus, "p", 1) != 1) exit(1);
    int acked = ((kind & TWI_COND_START) && ask('s', address) == '1') ||
                ((kind & TWI_COND_WRITE) && ask(0xC0, event.u.twi.data) == '1');
    if (acked) avr_raise_irq(twi + TWI_IRQ_INPUT, avr_twi_irq_msg(TWI_COND_ACK, address, 1));
    if (kind & TWI_COND_READ)
        avr_raise_irq(twi + TWI_IRQ_INPUT, avr_twi_irq_msg(TWI_COND_READ, address, ask('a', 1)));
}

static void on_uart_byte(avr_irq_t *irq, uint32_t value, void *unused) {
    uint8_t byte = value;
    if (write(serial_out, &byte, 1) != 1) exit(1);
}

static void on_uart_flow(avr_irq_t *irq, uint32_t value, void *unused) {
    uart_has_room = irq->irq == UART_IRQ_OUT_XON;
}

int main(int argc, char **argv) {
    /* simavr's own messages must not reach the serial port. */
    serial_out = dup(STDOUT_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);

    uint32_t size, start, no_echo = 0;
    uint8_t *image = read_ihex_file(argv[1], &size, &start);
    avr_t *avr = avr_make_mcu_by_name("atmega328p");
    bus = open(getenv("BUS_PORT"), O_RDWR | O_NOCTTY);
    if (!image || !avr || bus < 0) return 1;
    avr_init(avr);
    avr->frequency = 16000000;
    memcpy(avr->flash + start, image, size);
    avr->codeend = avr->flashend;

    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_echo);
    uart = avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), 0);
    twi = avr_io_getirq(avr, AVR_IOCTL_TWI_GETIRQ(0), 0);
    avr_irq_register_notify(uart + UART_IRQ_OUTPUT, on_uart_byte, NULL);
    avr_irq_register_notify(uart + UART_IRQ_OUT_XON, on_uart_flow, NULL);
    avr_irq_register_notify(uart + UART_IRQ_OUT_XOFF, on_uart_flow, NULL);
    avr_irq_register_notify(twi + TWI_IRQ_OUTPUT, on_twi, NULL);

    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    for (;;) {
        for (int step = 0; step < 2000; step++)
            if (avr_run(avr) >= cpu_Done) return 1;
        uint8_t byte;
        if (uart_has_room && poll(&input, 1, 0) > 0) {
            if (read(STDIN_FILENO, &byte, 1) != 1) return 0;
            avr_raise_irq(uart + UART_IRQ_INPUT, byte);
        }
    }
}
