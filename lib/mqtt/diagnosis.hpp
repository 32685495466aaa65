#pragma once

#include "base/broker_access.hpp"
#include "base/error.hpp"

namespace signgate::mqtt {

/// Paho says "connect failure" whatever went wrong. This tries the name, the port and TLS by
/// itself, and names the first that fails. Blocks.
Result<> diagnose(const BrokerAccess& access, const Broker& broker);

}  // namespace signgate::mqtt
