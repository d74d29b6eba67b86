//! What a virtual device has to provide, and what it is given.

/// One of Linux's error numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Errno(pub(crate) i32);

impl Errno {
    /// Input/output error.
    pub const EIO: Self = Self(5);
    /// No such device or address.
    pub const ENXIO: Self = Self(6);
    /// Bad address.
    pub const EFAULT: Self = Self(14);
    /// Invalid argument.
    pub const EINVAL: Self = Self(22);
    /// Inappropriate ioctl for device.
    pub const ENOTTY: Self = Self(25);
    /// Protocol error.
    pub const EPROTO: Self = Self(71);
    /// Bad message.
    pub const EBADMSG: Self = Self(74);
    /// Operation not supported.
    pub const EOPNOTSUPP: Self = Self(95);
}

/// The memory of the process that made a call. It is 64-bit.
pub trait Memory {
    /// Fills `buffer` from `address`.
    fn read(&self, address: u64, buffer: &mut [u8]) -> Result<(), Errno>;

    /// Puts `bytes` at `address`.
    fn write(&self, address: u64, bytes: &[u8]) -> Result<(), Errno>;
}

/// The driver of a family of numbered nodes. A call's result is what the system call returns.
pub trait Device: Send + 'static {
    /// The nodes' paths, up to their number. Each has a node for every number.
    const PATHS: &[&str];
    /// Their major number. A real node that has it is replaced too, whatever its path.
    const MAJOR: u32;

    /// The state of one `open`, which duplicated and inherited descriptors share.
    type File: Default + Send;

    /// Serves `read`.
    fn read(
        &mut self,
        file: &Self::File,
        memory: &dyn Memory,
        buffer: u64,
        count: usize,
    ) -> Result<usize, Errno>;

    /// Serves `write`.
    fn write(
        &mut self,
        file: &Self::File,
        memory: &dyn Memory,
        buffer: u64,
        count: usize,
    ) -> Result<usize, Errno>;

    /// Serves `ioctl`.
    fn ioctl(
        &mut self,
        file: &mut Self::File,
        memory: &dyn Memory,
        request: u32,
        argument: u64,
    ) -> Result<usize, Errno>;
}
