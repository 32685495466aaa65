#include "mqtt/client.hpp"

#include "base/topic.hpp"

namespace signgate::mqtt {
namespace {

constexpr std::size_t window = 64;               // Paho throws beyond 100 buffered messages
constexpr std::size_t acknowledged_window = 16;  // Mosquitto takes 20 unacknowledged ones

/// Paho C++ 1.2 leaves its C structure, the first member, at a version whose reason code the C
/// library ignores.
void ask_for_will(paho::disconnect_options& options) {
  static_assert(std::is_standard_layout_v<paho::disconnect_options>);
  auto& inner = reinterpret_cast<MQTTAsync_disconnectOptions&>(options);
  if (std::string_view(inner.struct_id, sizeof inner.struct_id) == "MQTD") inner.struct_version = 1;
  options.set_reason_code(paho::ReasonCode::DISCONNECT_WITH_WILL_MESSAGE);
}

}  // namespace

Result<std::vector<std::string>> Client::subscribe(const std::vector<Subscription>& subscriptions) {
  Words denied;
  for (std::size_t first = 0; first < subscriptions.size(); first += window) {
    // One filter to a request: Paho C++ 1.2 crashes on a list that has options.
    std::vector<paho::token_ptr> tokens;
    try {
      for (std::size_t i = first; i < std::min(first + window, subscriptions.size()); ++i) {
        const Subscription& wanted = subscriptions[i];
        const bool is_possible = limits().wildcards_available || !has_wildcard(wanted.filter);
        tokens.push_back(!is_possible ? nullptr
                                      : client_.subscribe(wanted.filter, wanted.qos,
                                                          paho::subscribe_options(
                                                              false, wanted.keep_retain_flag)));
      }
    } catch (const paho::exception& error) {
      return fail(ErrorCode::io_error, "cannot subscribe: {}", error.what());
    }
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      const auto granted = tokens[i] ? await_grant(*tokens[i]) : false;
      if (!granted) return fail(granted.error());
      if (!*granted) denied.push_back(subscriptions[first + i].filter);
    }
  }
  return denied;
}

Result<> Client::unsubscribe(const std::vector<std::string>& filters) {
  try {
    for (const std::string& filter : filters) {
      if (auto done = await(*client_.unsubscribe(filter), reply_timeout); !done) return done;
    }
  } catch (const paho::exception& error) {
    if (error.get_reason_code() == 0)
      return fail(ErrorCode::io_error, "cannot unsubscribe: {}", error.what());
  }
  return {};
}

Result<> Client::publish(Message message) {
  message.qos = std::min(message.qos, limits().max_qos);
  const auto outgoing = paho::message::create(message.topic, message.payload, message.qos,
                                              message.retained && limits().retain_available);
  if (!message.correlation.empty() && speaks_version_5()) {
    outgoing->set_properties(
        {paho::property(paho::property::CORRELATION_DATA, message.correlation)});
  }
  awaiting_ack_ += message.qos > 0 ? 1 : 0;
  auto& entry = in_flight_.emplace_back(InFlight{nullptr, std::move(message)});
  try {
    entry.token = client_.publish(outgoing);
  } catch (const paho::exception& error) {
    // A message that Paho will never take must not be tried again on each connection.
    if (error.get_return_code() != MQTTASYNC_DISCONNECTED) in_flight_.pop_back();
    return fail(ErrorCode::io_error, "cannot publish: {}", error.what());
  }
  Result<> outcome;
  while (in_flight_.size() >= window || awaiting_ack_ >= acknowledged_window) {
    auto retired = retire_oldest();
    if (!retired && retired.error().code != ErrorCode::not_allowed) return retired;
    if (!retired) outcome = retired;
  }
  return outcome;
}

Result<> Client::flush() {
  while (!in_flight_.empty()) {
    if (auto retired = retire_oldest(); !retired) return retired;
  }
  return {};
}

Result<> Client::await_broker() {
  // Any broker answers this, and it changes nothing.
  return flush().and_then([&] { return unsubscribe({"signgate/no/such/subscription"}); });
}

Result<> Client::reap() {
  while (!in_flight_.empty() && in_flight_.front().token->is_complete()) {
    if (auto retired = retire_oldest(); !retired) return retired;
  }
  return {};
}

std::vector<Message> Client::unacknowledged() const {
  std::vector<Message> messages;
  for (const auto& [token, message] : in_flight_) {
    const bool arrived = token && token->is_complete() && token->get_return_code() == 0;
    if (message.qos > 0 && !arrived) messages.push_back(message);
  }
  return messages;
}

void Client::disconnect(bool with_will) {
  try {
    paho::disconnect_options options(200ms);
    if (with_will && speaks_version_5()) ask_for_will(options);
    client_.disconnect(options)->wait_for(1s);
  } catch (const paho::exception&) {
    // It is gone already, and the broker has published the will.
  }
}

}  // namespace signgate::mqtt
