#pragma once

#include <unistd.h>

#include <utility>

#include "base/error.hpp"
#include "base/host_port.hpp"
#include "base/wire_format.hpp"

namespace signgate::link {

/// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int fd = -1) : fd_(fd) {}
  Descriptor(Descriptor&& other) noexcept : fd_(other.release()) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor() {
    if (fd_ >= 0) ::close(fd_);
  }

  explicit operator bool() const { return fd_ >= 0; }
  int get() const { return fd_; }
  int release() { return std::exchange(fd_, -1); }

 private:
  int fd_;
};

/// Opens, locks and sets up a tty, leaving nothing as its last user had it. May block.
Result<Descriptor> open_serial_port(const std::string& path, const WireFormat& wire, bool rs485);

/// Drops unsent bytes, which close() would wait for, and gives up the lock.
void prepare_to_close(int fd);

/// Connects, with the timers that end a half-open connection. Blocks.
Result<Descriptor> connect_tcp(const HostPort& server);

/// The same timers for a connection that has been accepted, which then no longer blocks.
void prepare_for_frames(int socket);

}  // namespace signgate::link
