#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <filesystem>

#include "base/bytes.hpp"
#include "base/json.hpp"
#include "mqtt/client.hpp"

namespace signgate::mqtt {
namespace {

constexpr std::chrono::seconds session_lifetime = 7 * 24h;  // under MQTT 3.1.1 the broker decides
constexpr int first_failure_code = 0x80;
// Paho holds a packet twice. Up to here an oversize one is named; beyond, the broker drops it.
constexpr std::int32_t largest_packet = 64 << 20;

std::string paho_url(const Broker& broker) {
  const std::string scheme = broker.scheme == "mqtt"    ? "tcp"
                             : broker.scheme == "mqtts" ? "ssl"
                                                        : broker.scheme;
  return scheme + "://" + broker.address.text() + broker.path;
}

/// Paho 1.3.12 leaves Nagle's algorithm on, so a publish behind a PUBACK would wait 40 ms for the
/// broker's delayed ACK. It keeps its socket to itself, but none of this process wants that wait.
void send_without_delay() {
  std::error_code error;
  for (std::filesystem::directory_iterator entry("/proc/self/fd", error), end;
       !error && entry != end; entry.increment(error)) {
    constexpr int on = 1;
    if (const auto descriptor = read_digits(entry->path().filename().string()))
      ::setsockopt(*descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);  // fails for other files
  }
}

Message from_paho(const paho::message& source) {
  Message message{.topic = source.get_topic(),
                  .qos = source.get_qos(),
                  .retained = source.is_retained(),
                  .oversize = source.get_payload().size() >
                              (source.get_topic().starts_with("spBv1.0/") ? max_sparkplug_size
                                                                          : max_batch_size),
                  .redelivered = source.is_duplicate()};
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
    return error_of(ErrorCode::offline, "it refused the connection: {} (reason 0x{:02X})",
                    lower(paho::exception::reason_code_str(code)), code);
  }
  return {ErrorCode::io_error, error.get_message().empty() ? error.what() : error.get_message()};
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

Client::Client(const BrokerAccess& settings, const Broker& broker, int version,
               ClientCallbacks given)
    : version_(version),
      callbacks_(std::move(given)),
      client_(paho_url(broker), settings.client_id, paho::create_options(version), nullptr) {
  client_.set_message_callback([this](const paho::const_message_ptr& message) {
    Message copy = from_paho(*message);
    copy.version_5 = version_ == MQTTVERSION_5;
    callbacks_.message(std::move(copy));
  });
  client_.set_connection_lost_handler(
      [this](const std::string&) { report_loss("the connection was lost"); });
  client_.set_disconnected_handler([this](const paho::properties&, paho::ReasonCode reason) {
    report_loss(
        fmt::format("the broker ended the session: {}", paho::exception::reason_code_str(reason)));
  });
}

void Client::report_loss(const std::string& why) {
  const bool was_lost = lost_.exchange(true);
  if (!was_lost) callbacks_.lost(why);
}

Result<> Client::await(paho::token& token, Duration timeout) const {
  for (const TimePoint end = Clock::now() + timeout; !token.wait_for(50ms);) {
    if (lost_ || callbacks_.should_stop())
      return fail(ErrorCode::stopped, "the connection was lost");
    if (Clock::now() > end) return fail(ErrorCode::timeout, "the broker does not answer");
  }
  return {};
}

Result<bool> Client::await_grant(paho::token& token) const {
  try {
    return await(token, reply_timeout).map([&] {
      // A request can succeed although its filter was denied.
      const auto codes = token.get_subscribe_response().get_reason_codes();
      return std::ranges::all_of(codes, [](int code) { return code < first_failure_code; });
    });
  } catch (const paho::exception& error) {
    if (std::max(error.get_reason_code(), error.get_return_code()) >= first_failure_code)
      return false;
    return fail(ErrorCode::io_error, "cannot subscribe: {}", error.what());
  }
}

Result<> Client::open(const BrokerAccess& settings, bool secure, const std::optional<Message>& will,
                      Start start) {
  paho::connect_options options;
  options.set_mqtt_version(version_);
  if (version_ == MQTTVERSION_5) {
    options.set_clean_start(start != Start::resume);
    const auto lifetime = static_cast<std::int32_t>(session_lifetime.count());
    paho::properties properties{{paho::property::MAXIMUM_PACKET_SIZE, largest_packet}};
    if (start != Start::clean) properties.add({paho::property::SESSION_EXPIRY_INTERVAL, lifetime});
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
    tls_.set_enable_server_cert_auth(true);
    tls_.set_verify(settings.tls.verify_hostname);
    if (!settings.tls.ca_file.empty()) tls_.set_trust_store(settings.tls.ca_file);
    if (!settings.tls.cert_file.empty()) tls_.set_key_store(settings.tls.cert_file);
    if (!settings.tls.key_file.empty()) tls_.set_private_key(settings.tls.key_file);
    if (!settings.tls.alpn.empty()) tls_.set_alpn_protos({settings.tls.alpn});
    options.set_ssl(tls_);
  }
  if (will)
    options.set_will(paho::will_options(will->topic, will->payload, will->qos, will->retained));
  try {
    // Copied, not moved: either way Paho goes on pointing at these options' properties.
    const paho::token_ptr token = client_.connect(options);
    return await(*token, connect_timeout + 3s).map([&] {
      const paho::connect_response connack = token->get_connect_response();
      send_without_delay();
      resumed_ = connack.is_session_present();
      limits_ = limits_in(connack.get_properties(), keep_alive);
      if (start == Start::clean) limits_.session_expiry.reset();
    });
  } catch (const paho::exception& error) {
    refusal_ = error.get_reason_code() >= first_failure_code ? error.get_reason_code()
                                                             : error.get_return_code();
    was_heard_ = error.get_message() != "TCP/TLS connect failure";
    return fail(explain_refusal(refusal_, error));
  }
}

Result<> Client::retire_oldest() {
  const InFlight& oldest = in_flight_.front();
  Result<> outcome;
  try {
    if (auto done = await(*oldest.token, reply_timeout); !done) return done;
  } catch (const paho::exception& error) {
    if (error.get_reason_code() < first_failure_code)
      return fail(ErrorCode::io_error, "the connection was lost");
    outcome = fail(ErrorCode::not_allowed, "the broker denied publishing to {}; check its ACL",
                   oldest.message.topic);
  }
  awaiting_ack_ -= oldest.message.qos > 0 ? 1 : 0;
  in_flight_.pop_front();
  return outcome;
}

}  // namespace signgate::mqtt
