#include "base/topic.hpp"
#include "config/plant.hpp"
#include "config/secret.hpp"

namespace signgate::config {
namespace {

/// Errors never repeat the URL, which may hold a password.
Result<Broker> read_broker(std::string_view url) {
  if (url.find_first_of("@?") != std::string_view::npos) {
    return bad_argument(
        "the broker's URL must not hold a login; use 'username' and 'password_file'");
  }
  const std::size_t separator = url.find("://");
  Broker broker{.scheme =
                    separator == std::string_view::npos ? "mqtt" : lower(url.substr(0, separator))};
  if (separator != std::string_view::npos) url.remove_prefix(separator + 3);
  if (broker.scheme == "tcp") broker.scheme = "mqtt";
  if (broker.scheme == "ssl") broker.scheme = "mqtts";
  const std::map<std::string, int> ports{{"mqtt", 1883}, {"mqtts", 8883}, {"ws", 80}, {"wss", 443}};
  const std::size_t path = std::min(url.find('/'), url.size());
  const auto address = ports.contains(broker.scheme)
                           ? read_host_port(url.substr(0, path), ports.at(broker.scheme))
                           : std::nullopt;
  if (!address) {
    return bad_argument(
        "broker must be a URL such as mqtt://localhost:1883, with mqtt, mqtts, ws or wss");
  }
  broker.address = *address;
  if (broker.scheme.starts_with("ws")) broker.path = url.substr(path);
  return broker;
}

struct TlsEntry : Tls {
  Keys keys() {
    return {
        {ca_file, param::text("ca_file", "the PEM file of a private authority")},
        {cert_file, param::text("cert_file", "this client's certificate, in PEM")},
        {key_file, param::text("key_file", "its unencrypted key, in PEM")},
        {verify_hostname, boolean("verify_hostname", "false accepts a certificate for any name")},
        {alpn,
         param::text("alpn", "the protocol name that the broker wants in the TLS handshake")}};
  }
};

TlsEntry read_tls(const NodePtr& node, const std::filesystem::path& folder,
                  Diagnostics& diagnostics) {
  TlsEntry tls;
  const Section section(node, tls.keys(), "tls", diagnostics);
  if (section.has("key_file") && !section.has("cert_file"))
    section.error("key_file", "key_file needs a cert_file beside it");
  for (const Key& key : tls.keys()) {
    if (!key.name.ends_with("_file") || !section.is_valid(key.name)) continue;
    const std::string path = folder / *section.text(key.name);
    key.store(path);
    if (!path.empty()) (void)read_private_file(path, section.at(key.name), diagnostics);
  }
  if (tls.alpn.size() > 255) section.error("alpn", "alpn takes at most 255 bytes");
  if (!tls.verify_hostname)
    section.warn("verify_hostname",
                 "any holder of a certificate from this authority can pose as the broker");
  return tls;
}

void read_security(const Section& section, const std::filesystem::path& folder,
                   BrokerAccess& access) {
  access.password = read_secret(section, "password", folder);
  access.tls = read_tls(section.node("tls"), folder, section.diagnostics());
  if (!access.password.empty() && access.username.empty())
    section.error("", "a password needs a 'username' beside it");
  for (const Broker& broker : access.brokers) {
    if (section.has("tls") && !broker.secure())
      section.error("broker", "'tls' is given, but {} is not encrypted; use mqtts or wss",
                    broker.url());
  }
}

}  // namespace

Keys Mqtt::keys() {
  return Keys{
             param::text("broker", "a URL such as mqtt://localhost:1883, or a list to try in turn")
                 .list(16),
             {prefix, param::text("prefix", "the start of this gateway's topics")},
             {session.client_id, param::text("client_id", "the MQTT client identifier")},
             choice("version", "the MQTT version", {"auto", "3.1.1", "5", "5.0"}),
             {session.keep_alive,
              duration("keep_alive", "how often a quiet connection is tested", 1s, 1h)},
             {lost_after,
              duration("lost_after", "how long the broker is away before broker_lost messages show",
                       0s, 24h)},
             {qos, integer("qos", "the QoS at which values are subscribed", 0, 1)},
             {persistent_session,
              boolean("persistent_session",
                      "false lets the broker forget the gateway while it is away")},
             {session.publish_rate,
              integer("publish_rate", "the most messages that are published in a second", 10,
                      100'000)},
             {max_subscriptions,
              integer("max_subscriptions",
                      "the most that the broker allows; topics are then joined by wildcards", 8,
                      100'000)},
             nested("tls", "certificates for mqtts and wss", shape::of<TlsEntry>()),
             {session.username, param::text("username", "the login")},
         } +
         secret_keys("password", "the password");
}

Mqtt read_mqtt(const NodePtr& node, const std::string& gateway_id,
               const std::filesystem::path& folder, Diagnostics& diagnostics) {
  Mqtt mqtt{.session = {.client_id = "signgate-" + gateway_id}, .prefix = "signgate/" + gateway_id};
  const Section section(node, mqtt.keys(), "mqtt", diagnostics);
  if (const std::string version = section.text("version").value_or("auto"); version != "auto")
    mqtt.session.version = version == "3.1.1" ? MqttVersion::v3_1_1 : MqttVersion::v5;
  mqtt.max_subscriptions_at = section.at("max_subscriptions");

  Words urls = section.values().value("broker", Words{});
  if (urls.empty()) urls = {"localhost"};
  for (const std::string& url : urls) {
    if (auto broker = diagnostics.checked(section.at("broker"), read_broker(trim(url))))
      mqtt.session.brokers.push_back(std::move(*broker));
  }
  read_security(section, folder, mqtt.session);
  while (mqtt.prefix.ends_with('/')) mqtt.prefix.pop_back();
  if (section.has("prefix") && !is_topic_name(mqtt.prefix))
    section.error("prefix", "prefix must be a topic without '+' or '#', such as signgate/plant1");
  return mqtt;
}

}  // namespace signgate::config
