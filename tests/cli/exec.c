/* Opens the node in every way, and drives a PCA9633 at 0x62 through Linux's own structures. */
#define _GNU_SOURCE
#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/openat2.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

#define FAILS(call, error) assert((call) == -1 && errno == (error))

static void check_node(int fd) {
    unsigned long functions = 0;
    assert(ioctl(fd, I2C_FUNCS, &functions) == 0);
    assert(functions == (I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL | I2C_FUNC_SMBUS_READ_BLOCK_DATA |
                         I2C_FUNC_SMBUS_BLOCK_PROC_CALL));
    assert(close(fd) == 0);
}

int main(void) {
    struct stat node;
    assert(stat("/dev/i2c-7", &node) == 0);
    assert(S_ISCHR(node.st_mode) && node.st_rdev == makedev(89, 7));

    int folder = open("/dev", O_DIRECTORY);
    struct open_how how = {.flags = O_RDWR};
    check_node(openat(folder, "i2c-1", O_RDWR));
    check_node(syscall(SYS_openat2, folder, "./i2c/2", &how, sizeof how));
    check_node(creat("/dev/i2c-3", 0));
#ifdef SYS_open
    check_node(syscall(SYS_open, "/dev/i2c-4", O_RDWR));
#endif
    FAILS(write(open("/dev/i2c-1", O_RDONLY), "", 1), EBADF);
    assert(fcntl(open("/dev/i2c-1", O_RDWR | O_CLOEXEC), F_GETFD) == FD_CLOEXEC);

    /* The address belongs to one open, and goes with its copies. */
    int fd = open("/dev/i2c-1", O_RDWR), other = open("/dev/i2c-1", O_RDWR);
    assert(ioctl(fd, I2C_SLAVE, 0x62) == 0 && ioctl(other, I2C_SLAVE, 0x33) == 0);
    FAILS(write(other, "\x00", 1), ENXIO);
    FAILS(write(fd, (void *)8, 2), EFAULT);
    assert(!isatty(fd));
    if (fork() == 0) {
        _exit(dup2(fd, 1) != 1 || write(1, "\x00\x01", 2) != 2);
    }
    int status;
    assert(wait(&status) > 0 && status == 0);
    usleep(500);

    struct iovec two[] = {{"\x08\x02", 2}, {"\x02\x60", 2}};
    assert(writev(fd, two, 2) == 4);
    unsigned char byte = 0, control = 0x08;
    assert(read(fd, &byte, 1) == 1 && byte == 0x60);
    struct i2c_msg messages[] = {{0x62, 0, 1, &control}, {0x62, I2C_M_RD, 1, &byte}};
    assert(ioctl(fd, I2C_RDWR, &(struct i2c_rdwr_ioctl_data){messages, 2}) == 2 && byte == 0x02);
    return 0;
}
