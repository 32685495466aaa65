#pragma once

#include <map>

#include "base/log.hpp"
#include "mqtt/message.hpp"

namespace signgate::sparkplug {

/// Follows a host application's STATE, and says when to look for it on the next broker.
class PrimaryHost {
 public:
  PrimaryHost(std::string id, bool has_other_brokers, Log& log)
      : id_(std::move(id)), has_other_brokers_(has_other_brokers), log_(log) {}

  std::string topic() const;
  void connected(const std::string& broker, TimePoint now);
  void connection_lost();

  /// True if the host has come online or restarted, and so needs new births.
  bool take_state(const mqtt::Message& message, TimePoint now);
  bool is_online() const { return is_online_; }
  TimePoint leave_at() const { return leave_at_; }

 private:
  /// They outlast a connection, or a late message would pass for news on the next.
  struct Stamps {
    double online = 0;
    double any = 0;
  };

  std::string id_;
  bool has_other_brokers_;
  Log& log_;
  std::map<std::string, Stamps> stamps_;  // by broker, as the host's timestamp differs on each
  std::string broker_;
  bool is_online_ = false;
  bool has_gone_ = false;
  TimePoint leave_at_ = never;
};

}  // namespace signgate::sparkplug
