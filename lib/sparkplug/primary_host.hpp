#pragma once

#include <map>
#include <utility>

#include "base/json.hpp"
#include "base/log.hpp"
#include "mqtt/message.hpp"
#include "sparkplug/topic.hpp"

namespace signgate::sparkplug {

/// Follows a host application's STATE, and says when to look for it on the next broker.
class PrimaryHost {
 public:
  PrimaryHost(std::string id, bool has_other_brokers, Log& log)
      : id_(std::move(id)), has_other_brokers_(has_other_brokers), log_(log) {}

  std::string topic() const { return fmt::format("{}STATE/{}", topic_root, id_); }

  void connected(const std::string& broker, TimePoint now) {
    broker_ = broker;
    leave_at_ = has_other_brokers_ ? now + wait_for_state : never;
    log_.info("sparkplug", "waiting for the primary host " + id_);
  }

  void connection_lost() {
    is_online_ = false;
    has_gone_ = false;
    leave_at_ = never;
  }

  /// True if the host has come online or restarted, and so needs new births.
  bool take_state(const mqtt::Message& message, TimePoint now) {
    const auto state = parse_json(message.payload);
    if (!state || !state->is_object() || !state->value("online", Json()).is_boolean() ||
        !state->value("timestamp", Json()).is_number()) {
      log_.warn("sparkplug",
                message.topic + " is not the JSON of Sparkplug 3.0, with online and timestamp");
      return false;
    }
    const auto stamp = (*state)["timestamp"].get<double>();
    const auto online = (*state)["online"].get<bool>();
    Stamps& last = stamps_[broker_];
    // It is from an earlier session of the host, delivered late.
    if (stamp < (online ? last.any : last.online)) {
      log_.warn("sparkplug", "ignored a STATE with an older timestamp");
      return false;
    }
    last.any = std::max(last.any, stamp);
    // Once it has gone, the session must end even if it is back at once.
    if (has_gone_) return false;
    const bool was_online = std::exchange(is_online_, online);
    if (online) {
      leave_at_ = never;
      const bool is_new_session = last.online < stamp;
      last.online = stamp;
      return is_new_session || !was_online;
    }
    has_gone_ = was_online;
    if (was_online) log_.warn("sparkplug", "the primary host has gone");
    if (was_online || has_other_brokers_)
      leave_at_ = std::min(leave_at_, was_online ? now : now + between_brokers);
    return false;
  }

  bool is_online() const { return is_online_; }
  TimePoint leave_at() const { return leave_at_; }

 private:
  static constexpr Duration wait_for_state = 10s;
  static constexpr Duration between_brokers = 1s;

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
