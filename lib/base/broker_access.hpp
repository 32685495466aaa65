#pragma once

#include <string>
#include <vector>

#include "base/host_port.hpp"
#include "base/time.hpp"

namespace signgate {

struct Broker {
  std::string scheme;  // mqtt, mqtts, ws or wss
  HostPort address;
  std::string path;

  bool secure() const { return scheme == "mqtts" || scheme == "wss"; }
  std::string url() const { return scheme + "://" + address.text() + path; }
  bool operator==(const Broker&) const = default;
};

enum class MqttVersion { automatic, v3_1_1, v5 };

struct Tls {
  std::string ca_file;  // empty: the system's authorities
  std::string cert_file;
  std::string key_file;
  bool verify_hostname = true;
  std::string alpn;

  bool operator==(const Tls&) const = default;
};

/// How to reach the brokers: what the plant file says, and what a session needs.
struct BrokerAccess {
  std::vector<Broker> brokers;  // tried in turn
  std::string client_id;
  MqttVersion version = MqttVersion::automatic;
  Duration keep_alive = 10s;
  std::string username;
  std::string password;
  Tls tls;
  std::optional<int> publish_rate;  // messages a second

  bool operator==(const BrokerAccess&) const = default;
};

}  // namespace signgate
