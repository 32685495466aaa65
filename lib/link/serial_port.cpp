#include <fcntl.h>
#include <linux/serial.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>

#include <system_error>

#include "link/descriptor.hpp"

namespace signgate::link {
namespace {

std::string last_error() { return std::generic_category().message(errno); }

std::optional<speed_t> speed_for(int baud) {
  constexpr std::pair<int, speed_t> speeds[] = {
      {110, B110},       {300, B300},       {600, B600},       {1200, B1200},    {2400, B2400},
      {4800, B4800},     {9600, B9600},     {19200, B19200},   {38400, B38400},  {57600, B57600},
      {115200, B115200}, {230400, B230400}, {460800, B460800}, {921600, B921600}};
  for (const auto& [rate, speed] : speeds) {
    if (rate == baud) return speed;
  }
  return std::nullopt;
}

bool is_pty(int fd) {
  struct stat file {};
  return fstat(fd, &file) == 0 && major(file.st_rdev) >= 136 && major(file.st_rdev) <= 143;
}

Result<> set_line(int fd, const WireFormat& wire) {
  termios line{};
  if (tcgetattr(fd, &line) != 0) return fail(ErrorCode::io_error, "it is not a serial port");
  const auto speed = speed_for(wire.baud);
  if (!speed) return fail(ErrorCode::io_error, "{} is not a standard baud rate", wire.baud);
  // A byte with a parity or framing error reads as NUL, which no codec mistakes for data.
  line.c_iflag = IGNBRK | INPCK;
  line.c_oflag = 0;
  line.c_lflag = 0;
  line.c_cflag = CREAD | CLOCAL;
  line.c_cc[VMIN] = 1;
  line.c_cc[VTIME] = 0;
  if (is_pty(fd)) {
    line.c_cflag |= CS8;  // a pty has no wire, and refuses anything else
  } else {
    line.c_cflag |= (wire.data_bits == 7 ? CS7 : CS8) | (wire.stop_bits == 2 ? CSTOPB : 0) |
                    (wire.parity != Parity::none ? PARENB : 0) |
                    (wire.parity == Parity::odd ? PARODD : 0);
  }
  cfsetspeed(&line, *speed);

  // tcsetattr succeeds if it made any one of the changes.
  constexpr tcflag_t framing = CSIZE | CSTOPB | PARENB | PARODD | CRTSCTS;
  termios actual{};
  if (tcsetattr(fd, TCSANOW, &line) != 0 || tcgetattr(fd, &actual) != 0 ||
      (actual.c_cflag & framing) != (line.c_cflag & framing) || cfgetospeed(&actual) != *speed) {
    return fail(ErrorCode::io_error, "the adapter does not support {} {}", wire.baud,
                wire.framing());
  }
  return {};
}

Result<> set_driver_mode(int fd, bool rs485) {
  if (is_pty(fd)) return {};
  if (rs485) {
    serial_rs485 mode{};
    ioctl(fd, TIOCGRS485, &mode);  // keeps the polarity and delays that the board describes
    if ((mode.flags & SER_RS485_RTS_AFTER_SEND) == 0) mode.flags |= SER_RS485_RTS_ON_SEND;
    mode.flags |= SER_RS485_ENABLED;
    if (ioctl(fd, TIOCSRS485, &mode) != 0) {
      return fail(ErrorCode::io_error,
                  "its driver has no RS-485 mode; USB adapters switch by themselves, so remove "
                  "'rs485: true'");
    }
  } else {
    // Some devices need both lines high, and some converters draw their power from them.
    const int lines = TIOCM_RTS | TIOCM_DTR;
    ioctl(fd, TIOCMBIS, &lines);
  }
  // USB adapters otherwise hold a reply for 16 ms. Not every driver has the setting.
  serial_struct driver{};
  if (ioctl(fd, TIOCGSERIAL, &driver) == 0) {
    driver.flags |= ASYNC_LOW_LATENCY;
    ioctl(fd, TIOCSSERIAL, &driver);
  }
  return {};
}

}  // namespace

Result<Descriptor> open_serial_port(const std::string& path, const WireFormat& wire, bool rs485) {
  const auto cannot = [&](std::string_view why) {
    return fail(ErrorCode::io_error, "cannot open {}: {}", path, why);
  };
  constexpr std::string_view in_use = "it is in use by another program";
  Descriptor port(::open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  if (!port && errno == EACCES)
    return cannot("permission denied; the user must be in the port's group, usually dialout");
  if (!port) return errno == EBUSY ? cannot(in_use) : cannot(last_error());
  if (flock(port.get(), LOCK_EX | LOCK_NB) != 0) return cannot(in_use);
  if (const auto set = set_line(port.get(), wire); !set) return cannot(set.error().message);
  if (const auto set = set_driver_mode(port.get(), rs485); !set) return cannot(set.error().message);
  // On a pty the flag would outlive a killed process, and lock its successor out.
  if (!is_pty(port.get())) ioctl(port.get(), TIOCEXCL);
  tcflush(port.get(), TCIFLUSH);
  return port;
}

void prepare_to_close(int fd) {
  if (is_pty(fd)) return;
  tcflush(fd, TCIOFLUSH);
  ioctl(fd, TIOCNXCL);
}

}  // namespace signgate::link
