#pragma once

#include "base/error.hpp"
#include "base/host_port.hpp"
#include "link/descriptor.hpp"

namespace signgate::link {

/// Connects to a serial server, with the timers that end a half-open connection. Blocks.
Result<Descriptor> connect_tcp(const HostPort& server);

}  // namespace signgate::link
