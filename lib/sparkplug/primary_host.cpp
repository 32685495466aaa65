#include "sparkplug/primary_host.hpp"

#include <utility>

#include "base/json.hpp"
#include "sparkplug/topic.hpp"

namespace signgate::sparkplug {
namespace {

constexpr Duration wait_for_state = 10s;
constexpr Duration between_brokers = 1s;

}  // namespace

std::string PrimaryHost::topic() const { return fmt::format("{}STATE/{}", topic_root, id_); }

void PrimaryHost::connected(const std::string& broker, TimePoint now) {
  broker_ = broker;
  leave_at_ = has_other_brokers_ ? now + wait_for_state : never;
  log_.info("sparkplug", "waiting for the primary host " + id_);
}

void PrimaryHost::connection_lost() {
  is_online_ = false;
  has_gone_ = false;
  leave_at_ = never;
}

bool PrimaryHost::take_state(const mqtt::Message& message, TimePoint now) {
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

}  // namespace signgate::sparkplug
