#pragma once

#include <string>

#include "base/bytes.hpp"

namespace signgate::mqtt {

struct Message {
  std::string topic;
  Bytes payload;
  int qos = 0;
  bool retained = false;
  std::string response_topic;  // MQTT 5
  Bytes correlation;           // MQTT 5
  bool version_5 = false;      // so the retain flag is the publisher's, where that was asked for
  bool oversize = false;       // the payload was too large, and is left out

  bool transient = false;  // it belongs to one connection, and is dropped before the next

  bool operator==(const Message&) const = default;
};

struct Subscription {
  std::string filter;
  int qos = 1;
  bool keep_retain_flag =
      false;  // under MQTT 5, a live message that was published retained says so

  bool operator==(const Subscription&) const = default;
};

/// Where messages go. It never blocks, and never calls back.
class Outlet {
 public:
  virtual ~Outlet() = default;
  virtual void publish(Message message) = 0;
};

}  // namespace signgate::mqtt
