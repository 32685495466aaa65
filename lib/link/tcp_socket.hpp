#pragma once

#include "base/error.hpp"
#include "base/host_port.hpp"
#include "link/descriptor.hpp"

namespace signgate::link {

/// Connects, with the timers that end a half-open connection. Blocks.
Result<Descriptor> connect_tcp(const HostPort& server);

/// The same timers for a connection that has been accepted, which then no longer blocks.
void prepare_for_frames(int socket);

}  // namespace signgate::link
