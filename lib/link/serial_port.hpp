#pragma once

#include <string>

#include "base/error.hpp"
#include "base/wire_format.hpp"
#include "link/descriptor.hpp"

namespace signgate::link {

/// Opens, locks and sets up a tty, leaving nothing as its last user had it. May block.
Result<Descriptor> open_serial_port(const std::string& path, const WireFormat& wire, bool rs485);

/// Drops unsent bytes, which close() would wait for, and gives up the lock.
void prepare_to_close(int fd);

}  // namespace signgate::link
