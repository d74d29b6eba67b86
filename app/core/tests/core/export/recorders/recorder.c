/* Runs each exported set-up on a sound bus, then on a broken one, and prints what it does. */

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define NACK (-5)

static int is_broken;

int leds_write(uint8_t address, const uint8_t *bytes, size_t count, unsigned wait_us)
{
    printf("0x%02X", address);
    for (size_t i = 0; i < count; i++)
        printf(" 0x%02X", bytes[i]);
    puts("");
    if (is_broken)
        return NACK;
    if (wait_us)
        printf("wait %u\n", wait_us);
    return 0;
}

static void record(int (*set_up)(void))
{
    puts("case");
    for (is_broken = 0; is_broken <= 1; is_broken++) {
        int result = set_up();
        puts(result == 0 ? "ok" : result == NACK ? "error" : "another error");
    }
}

int main(void)
{
#define CASE(name) int name(void); record(name);
#include "cases.h"
    return 0;
}
