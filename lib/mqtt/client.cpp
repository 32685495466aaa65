#include "mqtt/client.hpp"

#include <mqtt/async_client.h>

#include <atomic>

#include "base/json.hpp"
#include "base/strings.hpp"
#include "base/topic.hpp"
#include "mqtt/diagnosis.hpp"

namespace signgate::mqtt {
namespace {

namespace paho = ::mqtt;

constexpr std::chrono::seconds session_lifetime = 7 * 24h;  // under MQTT 3.1.1 the broker decides
constexpr Duration connect_timeout = 5s;
constexpr Duration reply_timeout = 15s;
constexpr std::size_t window = 64;               // Paho throws beyond 100 buffered messages
constexpr std::size_t acknowledged_window = 16;  // Mosquitto takes 20 unacknowledged ones
constexpr int first_failure_code = 0x80;
constexpr int retain_not_supported = 0x9A;
constexpr int qos_not_supported = 0x9B;
// Paho holds a packet twice. Up to here an oversize one is named; beyond, the broker drops it.
constexpr std::int32_t largest_packet = 64 << 20;

std::string paho_url(const Broker& broker) {
  const std::string scheme = broker.scheme == "mqtt"    ? "tcp"
                             : broker.scheme == "mqtts" ? "ssl"
                                                        : broker.scheme;
  return scheme + "://" + broker.address.text() + broker.path;
}

Message from_paho(const paho::message& source) {
  Message message{.topic = source.get_topic(),
                  .qos = source.get_qos(),
                  .retained = source.is_retained(),
                  .oversize = source.get_payload().size() >
                              (source.get_topic().starts_with("spBv1.0/") ? max_sparkplug_size
                                                                          : max_batch_size)};
  if (!message.oversize) message.payload = source.get_payload();
  const paho::properties& properties = source.get_properties();
  if (properties.contains(paho::property::RESPONSE_TOPIC)) {
    message.response_topic = paho::get<std::string>(properties, paho::property::RESPONSE_TOPIC);
  }
  if (properties.contains(paho::property::CORRELATION_DATA)) {
    message.correlation = paho::get<std::string>(properties, paho::property::CORRELATION_DATA);
  }
  return message;
}

/// The codes are those of CONNACK, in MQTT 3.1.1 and in MQTT 5.
Error explain_refusal(int code, const paho::exception& error) {
  switch (code) {
    case 1:
    case 0x84: return {ErrorCode::unsupported, "it does not speak this version of MQTT"};
    case 2:
    case 0x85:
      return {ErrorCode::not_allowed,
              "it refused the client_id, or under MQTT 3.1.1 perhaps the keep_alive"};
    case 3: return {ErrorCode::offline, "it refused the connection: server unavailable"};
    case 4:
    case 5:
    case 0x86:
    case 0x87:
      return {ErrorCode::not_allowed,
              "not authorised: it refused the user name, password or client certificate"};
    default: break;
  }
  if (code >= first_failure_code) {
    return {ErrorCode::offline, fmt::format("it refused the connection: {} (reason 0x{:02X})",
                                            lower(paho::exception::reason_code_str(code)), code)};
  }
  return {ErrorCode::io_error, error.get_message().empty() ? error.what() : error.get_message()};
}

/// Paho C++ 1.2 leaves its C structure, the first member, at a version whose reason code the C
/// library ignores.
void ask_for_will(paho::disconnect_options& options) {
  static_assert(std::is_standard_layout_v<paho::disconnect_options>);
  auto& inner = reinterpret_cast<MQTTAsync_disconnectOptions&>(options);
  if (std::string_view(inner.struct_id, sizeof inner.struct_id) == "MQTD") inner.struct_version = 1;
  options.set_reason_code(paho::ReasonCode::DISCONNECT_WITH_WILL_MESSAGE);
}

Limits limits_in(const paho::properties& connack, std::chrono::seconds keep_alive) {
  using paho::property;
  const auto number = [&]<class T>(property::code code, T fallback) {
    return connack.contains(code) ? paho::get<T>(connack, code) : fallback;
  };
  Limits limits{.max_qos = std::min<int>(number(property::MAXIMUM_QOS, std::uint8_t{1}), 1),
                .retain_available = number(property::RETAIN_AVAILABLE, std::uint8_t{1}) != 0,
                .wildcards_available =
                    number(property::WILDCARD_SUBSCRIPTION_AVAILABLE, std::uint8_t{1}) != 0};
  if (const auto size = number(property::MAXIMUM_PACKET_SIZE, std::uint32_t{0}))
    limits.max_packet_size = size;
  if (const std::chrono::seconds given(number(property::SERVER_KEEP_ALIVE, std::uint16_t{0}));
      given > 0s && given < keep_alive)
    limits.keep_alive = given;
  if (const std::chrono::seconds given(number(property::SESSION_EXPIRY_INTERVAL, UINT32_MAX));
      given < session_lifetime)
    limits.session_expiry = given;
  return limits;
}

}  // namespace

struct Client::Paho {
  struct InFlight {
    paho::token_ptr token;
    Message message;
  };

  Paho(const BrokerAccess& settings, const Broker& broker, int version, Callbacks given)
      : version(version),
        callbacks(std::move(given)),
        client(paho_url(broker), settings.client_id, paho::create_options(version), nullptr) {
    client.set_message_callback([this](const paho::const_message_ptr& message) {
      Message copy = from_paho(*message);
      copy.version_5 = this->version == MQTTVERSION_5;
      callbacks.message(std::move(copy));
    });
    client.set_connection_lost_handler(
        [this](const std::string&) { report_loss("the connection was lost"); });
    client.set_disconnected_handler([this](const paho::properties&, paho::ReasonCode reason) {
      report_loss(fmt::format("the broker ended the session: {}",
                              paho::exception::reason_code_str(reason)));
    });
  }

  void report_loss(const std::string& why) {
    if (!lost.exchange(true)) callbacks.lost(why);
  }

  /// Throws what the operation failed with.
  Result<> await(paho::token& token, Duration timeout) const {
    for (const TimePoint end = Clock::now() + timeout; !token.wait_for(50ms);) {
      if (lost || callbacks.should_stop())
        return fail(ErrorCode::stopped, "the connection was lost");
      if (Clock::now() > end) return fail(ErrorCode::timeout, "the broker does not answer");
    }
    return {};
  }

  Result<bool> await_grant(paho::token& token) const {
    try {
      return await(token, reply_timeout).map([&] {
        // A request can succeed although its filter was denied.
        const auto codes = token.get_subscribe_response().get_reason_codes();
        return std::all_of(codes.begin(), codes.end(),
                           [](int code) { return code < first_failure_code; });
      });
    } catch (const paho::exception& error) {
      if (std::max(error.get_reason_code(), error.get_return_code()) >= first_failure_code)
        return false;
      return fail(ErrorCode::io_error, "cannot subscribe: {}", error.what());
    }
  }

  Result<> connect(const BrokerAccess& settings, bool secure, const std::optional<Message>& will,
                   Start start) {
    paho::connect_options options;
    options.set_mqtt_version(version);
    if (version == MQTTVERSION_5) {
      options.set_clean_start(start != Start::resume);
      const auto lifetime = static_cast<std::int32_t>(session_lifetime.count());
      paho::properties properties{{paho::property::MAXIMUM_PACKET_SIZE, largest_packet}};
      if (start != Start::clean)
        properties.add({paho::property::SESSION_EXPIRY_INTERVAL, lifetime});
      options.set_properties(properties);
    } else {
      options.set_clean_session(start == Start::clean);
    }
    const auto keep_alive = std::chrono::ceil<std::chrono::seconds>(settings.keep_alive);
    options.set_keep_alive_interval(keep_alive);
    options.set_connect_timeout(std::chrono::ceil<std::chrono::seconds>(connect_timeout));
    if (!settings.username.empty()) options.set_user_name(settings.username);
    if (!settings.password.empty()) options.set_password(settings.password);
    if (secure) {
      tls.set_enable_server_cert_auth(true);
      tls.set_verify(settings.tls.verify_hostname);
      if (!settings.tls.ca_file.empty()) tls.set_trust_store(settings.tls.ca_file);
      if (!settings.tls.cert_file.empty()) tls.set_key_store(settings.tls.cert_file);
      if (!settings.tls.key_file.empty()) tls.set_private_key(settings.tls.key_file);
      if (!settings.tls.alpn.empty()) tls.set_alpn_protos({settings.tls.alpn});
      options.set_ssl(tls);
    }
    if (will)
      options.set_will(paho::will_options(will->topic, will->payload, will->qos, will->retained));
    try {
      // Copied, not moved: either way Paho goes on pointing at these options' properties.
      const paho::token_ptr token = client.connect(options);
      return await(*token, connect_timeout + 3s).map([&] {
        const paho::connect_response connack = token->get_connect_response();
        resumed = connack.is_session_present();
        limits = limits_in(connack.get_properties(), keep_alive);
        if (start == Start::clean) limits.session_expiry.reset();
      });
    } catch (const paho::exception& error) {
      refusal = error.get_reason_code() >= first_failure_code ? error.get_reason_code()
                                                              : error.get_return_code();
      return fail(explain_refusal(refusal, error));
    }
  }

  Result<> retire_oldest() {
    const InFlight& oldest = in_flight.front();
    Result<> outcome;
    try {
      if (auto done = await(*oldest.token, reply_timeout); !done) return done;
    } catch (const paho::exception& error) {
      if (error.get_reason_code() < first_failure_code)
        return fail(ErrorCode::io_error, "the connection was lost");
      outcome = fail(ErrorCode::not_allowed, "the broker denied publishing to {}; check its ACL",
                     oldest.message.topic);
    }
    awaiting_ack -= oldest.message.qos > 0 ? 1 : 0;
    in_flight.pop_front();
    return outcome;
  }

  int version;
  bool resumed = false;
  Limits limits;
  int refusal = 0;  // the code of its CONNACK
  Callbacks callbacks;
  std::atomic<bool> lost = false;
  std::deque<InFlight> in_flight;
  std::size_t awaiting_ack = 0;
  paho::ssl_options tls;      // Paho's copies point into it
  paho::async_client client;  // last, so that its callbacks end before the rest goes
};

Client::Client(std::unique_ptr<Paho> paho) : paho_(std::move(paho)) {}

Client::~Client() = default;

void Client::Wills::use() {
  if (!next) return;
  last = next->message;
  if (next->successor) next->message = next->successor(*last);
}

/// The attempts that it takes to find terms that one broker accepts.
class Client::Dialler {
 public:
  using Outcome = Result<std::unique_ptr<Client>>;

  Dialler(BrokerAccess settings, const Broker& broker, Wills& wills, Start start,
          const Callbacks& callbacks)
      : settings_(std::move(settings)),
        broker_(broker),
        wills_(wills),
        start_(start),
        callbacks_(callbacks) {}

  Outcome connect() {
    const int version =
        settings_.version == MqttVersion::v3_1_1 ? MQTTVERSION_3_1_1 : MQTTVERSION_5;
    Outcome client = attempt(version);
    const auto failed_with = [&](ErrorCode code) {
      return !client && client.error().code == code && !is_unreachable_ &&
             !callbacks_.should_stop();
    };
    if (failed_with(ErrorCode::io_error))
      client = attempt(version);  // it may have come up just now
    // A broker without MQTT 5 may say so, or just hang up.
    if (settings_.version == MqttVersion::automatic &&
        (failed_with(ErrorCode::unsupported) || failed_with(ErrorCode::io_error)))
      client = attempt(MQTTVERSION_3_1_1);
    if (failed_with(ErrorCode::io_error))
      return fail(ErrorCode::io_error,
                  "the port is open, but does not answer as {}; check the scheme", broker_.scheme);
    return client && (*client)->limits().keep_alive ? with_shorter_keep_alive(std::move(*client))
                                                    : std::move(client);
  }

 private:
  /// A broker that lacks QoS 1 or retained messages says so first by refusing the will.
  Outcome attempt(int version) {
    while (true) {
      const Limits before = for_will_;
      Outcome client = attempt_once(version);
      if (client || for_will_ == before) return client;
    }
  }

  Outcome attempt_once(int version) try {
    const TimePoint began = Clock::now();
    auto paho = std::make_unique<Paho>(settings_, broker_, version, callbacks_);
    Result<> outcome =
        start_ == Start::afresh && version != MQTTVERSION_5 ? end_old_session() : Result<>();
    const auto will =
        wills_.next ? std::optional(for_will_.lowered(wills_.next->message)) : std::nullopt;
    if (outcome) outcome = paho->connect(settings_, broker_.secure(), will, start_);
    if (!outcome && Clock::now() - began >= connect_timeout) {
      wills_.use();  // a frozen broker may yet read it
      return fail(ErrorCode::timeout, "the broker does not answer");
    }
    if (!outcome && outcome.error().code == ErrorCode::io_error && !callbacks_.should_stop()) {
      const Result<> diagnosis = diagnose(settings_, broker_);
      is_unreachable_ = !diagnosis;
      if (!diagnosis) return fail(diagnosis.error());
    }
    wills_.use();
    if (paho->refusal == retain_not_supported) for_will_.retain_available = false;
    if (paho->refusal == qos_not_supported) for_will_.max_qos = 0;
    return outcome.map([&] { return std::unique_ptr<Client>(new Client(std::move(paho))); });
  } catch (const std::exception& error) {
    return fail(ErrorCode::io_error, "{}", error.what());
  }

  /// Under MQTT 3.1.1, only a clean session does that.
  Result<> end_old_session() const {
    Callbacks unheard = callbacks_;
    unheard.lost = [](const std::string&) {};
    Client eraser(std::make_unique<Paho>(settings_, broker_, MQTTVERSION_3_1_1, unheard));
    return eraser.paho_->connect(settings_, broker_.secure(), {}, Start::clean).map([&] {
      eraser.disconnect();
    });
  }

  /// Paho keeps to the one that it connected with.
  Outcome with_shorter_keep_alive(std::unique_ptr<Client> first) {
    const std::chrono::seconds keep_alive = first->limits().keep_alive.value();
    const bool resumed = first->has_resumed();
    first->paho_->lost = true;  // its end is no news
    // A Sparkplug node never leaves without its death certificate.
    const bool has_death = wills_.next && wills_.next->successor;
    if (has_death) (void)first->publish(wills_.last.value());
    first->disconnect(has_death);
    first.reset();
    settings_.keep_alive = keep_alive;
    return attempt(MQTTVERSION_5).map([&](std::unique_ptr<Client> second) {
      second->paho_->resumed = second->paho_->resumed && resumed;
      second->paho_->limits.keep_alive = keep_alive;
      return second;
    });
  }

  BrokerAccess settings_;
  const Broker& broker_;
  Wills& wills_;
  Start start_;
  const Callbacks& callbacks_;
  Limits for_will_;
  bool is_unreachable_ = false;
};

Result<std::unique_ptr<Client>> Client::connect(const BrokerAccess& settings, const Broker& broker,
                                                Wills& wills, Start start,
                                                const Callbacks& callbacks) {
  return Dialler(settings, broker, wills, start, callbacks).connect();
}

const Limits& Client::limits() const { return paho_->limits; }

bool Client::speaks_version_5() const { return paho_->version == MQTTVERSION_5; }

bool Client::has_resumed() const { return paho_->resumed; }

Result<std::vector<std::string>> Client::subscribe(const std::vector<Subscription>& subscriptions) {
  Words denied;
  for (std::size_t first = 0; first < subscriptions.size(); first += window) {
    // One filter to a request: Paho C++ 1.2 crashes on a list that has options.
    std::vector<paho::token_ptr> tokens;
    try {
      for (std::size_t i = first; i < std::min(first + window, subscriptions.size()); ++i) {
        const Subscription& wanted = subscriptions[i];
        const bool is_possible = limits().wildcards_available || !has_wildcard(wanted.filter);
        tokens.push_back(
            !is_possible
                ? nullptr
                : paho_->client.subscribe(wanted.filter, wanted.qos,
                                          paho::subscribe_options(false, wanted.keep_retain_flag)));
      }
    } catch (const paho::exception& error) {
      return fail(ErrorCode::io_error, "cannot subscribe: {}", error.what());
    }
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      const auto granted = tokens[i] ? paho_->await_grant(*tokens[i]) : false;
      if (!granted) return fail(granted.error());
      if (!*granted) denied.push_back(subscriptions[first + i].filter);
    }
  }
  return denied;
}

Result<> Client::unsubscribe(const std::vector<std::string>& filters) {
  try {
    for (const std::string& filter : filters) {
      if (auto done = paho_->await(*paho_->client.unsubscribe(filter), reply_timeout); !done)
        return done;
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
  paho_->awaiting_ack += message.qos > 0 ? 1 : 0;
  auto& entry = paho_->in_flight.emplace_back(Paho::InFlight{nullptr, std::move(message)});
  try {
    entry.token = paho_->client.publish(outgoing);
  } catch (const paho::exception& error) {
    // A message that Paho will never take must not be tried again on each connection.
    if (error.get_return_code() != MQTTASYNC_DISCONNECTED) paho_->in_flight.pop_back();
    return fail(ErrorCode::io_error, "cannot publish: {}", error.what());
  }
  Result<> outcome;
  while (paho_->in_flight.size() >= window || paho_->awaiting_ack >= acknowledged_window) {
    auto retired = paho_->retire_oldest();
    if (!retired && retired.error().code != ErrorCode::not_allowed) return retired;
    if (!retired) outcome = retired;
  }
  return outcome;
}

Result<> Client::flush() {
  while (!paho_->in_flight.empty()) {
    if (auto retired = paho_->retire_oldest(); !retired) return retired;
  }
  return {};
}

Result<> Client::await_broker() {
  // Any broker answers this, and it changes nothing.
  return flush().and_then([&] { return unsubscribe({"signgate/no/such/subscription"}); });
}

Result<> Client::reap() {
  while (!paho_->in_flight.empty() && paho_->in_flight.front().token->is_complete()) {
    if (auto retired = paho_->retire_oldest(); !retired) return retired;
  }
  return {};
}

bool Client::is_busy() const { return !paho_->in_flight.empty(); }

std::vector<Message> Client::unacknowledged() const {
  std::vector<Message> messages;
  for (const auto& [token, message] : paho_->in_flight) {
    const bool arrived = token && token->is_complete() && token->get_return_code() == 0;
    if (message.qos > 0 && !arrived) messages.push_back(message);
  }
  return messages;
}

void Client::disconnect(bool with_will) {
  try {
    paho::disconnect_options options(200ms);
    if (with_will && speaks_version_5()) ask_for_will(options);
    paho_->client.disconnect(options)->wait_for(1s);
  } catch (const paho::exception&) {
    // It is gone already, and the broker has published the will.
  }
}

}  // namespace signgate::mqtt
