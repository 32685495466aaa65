#include "config/mqtt_reader.hpp"

#include "base/topic.hpp"
#include "config/keys.hpp"
#include "config/secret.hpp"

namespace signgate::config {
namespace {

/// Errors never repeat the URL, which may hold a password.
Result<Broker> read_broker(std::string_view url) {
  if (url.find_first_of("@?") != std::string_view::npos) {
    return fail(ErrorCode::bad_argument,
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
    return fail(ErrorCode::bad_argument,
                "broker must be a URL such as mqtt://localhost:1883, with mqtt, mqtts, ws or wss");
  }
  broker.address = *address;
  if (broker.scheme.starts_with("ws")) broker.path = url.substr(path);
  return broker;
}

Tls read_tls(const NodePtr& node, const std::filesystem::path& folder, Diagnostics& diagnostics) {
  const Section section(node, keys::tls(), "tls", diagnostics);
  const auto file = [&](const char* key) {
    std::string path = section.get<std::string>(key) ? (folder / section.text(key)).string() : "";
    if (!path.empty()) (void)read_private_file(path, section.at(key), diagnostics);
    return path;
  };
  if (section.has("key_file") && !section.has("cert_file"))
    diagnostics.error(section.at("key_file"), "key_file needs a cert_file beside it");
  Tls tls{file("ca_file"), file("cert_file"), file("key_file"),
          section.get<bool>("verify_hostname").value_or(true), section.text("alpn")};
  if (tls.alpn.size() > 255) diagnostics.error(section.at("alpn"), "alpn takes at most 255 bytes");
  if (!tls.verify_hostname)
    diagnostics.warn(section.at("verify_hostname"),
                     "any holder of a certificate from this authority can pose as the broker");
  return tls;
}

void read_security(const Section& section, const std::filesystem::path& folder,
                   BrokerAccess& access) {
  Diagnostics& diagnostics = section.diagnostics();
  access.username = section.text("username");
  access.password = read_secret(section, "password", folder);
  access.tls = read_tls(section.node("tls"), folder, diagnostics);
  if (!access.password.empty() && access.username.empty())
    diagnostics.error(section.at(), "a password needs a 'username' beside it");
  for (const Broker& broker : access.brokers) {
    if (section.has("tls") && !broker.secure())
      diagnostics.error(section.at("broker"),
                        "'tls' is given, but {} is not encrypted; use mqtts or wss", broker.url());
  }
}

}  // namespace

Mqtt read_mqtt(const NodePtr& node, const std::string& gateway_id,
               const std::filesystem::path& folder, Diagnostics& diagnostics) {
  const Section section(node, keys::mqtt(), "mqtt", diagnostics);
  Mqtt mqtt{.prefix = section.text("prefix", "signgate/" + gateway_id)};
  mqtt.session.client_id = section.text("client_id", "signgate-" + gateway_id);
  if (const std::string version = section.text("version", "auto"); version != "auto") {
    mqtt.session.version = version == "3.1.1" ? MqttVersion::v3_1_1 : MqttVersion::v5;
  }
  mqtt.session.keep_alive = *section.duration("keep_alive", mqtt.session.keep_alive);
  mqtt.lost_after = *section.duration("lost_after", mqtt.lost_after);
  mqtt.qos = section.get<int>("qos").value_or(mqtt.qos);
  mqtt.persistent_session = section.get<bool>("persistent_session").value_or(true);
  mqtt.session.publish_rate = section.get<int>("publish_rate");
  mqtt.max_subscriptions = section.get<std::size_t>("max_subscriptions");
  mqtt.max_subscriptions_at = section.at("max_subscriptions");

  Words urls = section.get<Words>("broker").value_or(Words{});
  if (urls.empty()) urls = {"localhost"};
  for (const std::string& url : urls) {
    if (auto broker = read_broker(trim(url))) {
      mqtt.session.brokers.push_back(std::move(*broker));
    } else {
      diagnostics.error(section.at("broker"), "{}", broker.error().message);
    }
  }
  read_security(section, folder, mqtt.session);
  while (mqtt.prefix.ends_with('/')) mqtt.prefix.pop_back();
  if (section.has("prefix") && !is_topic_name(mqtt.prefix)) {
    diagnostics.error(section.at("prefix"),
                      "prefix must be a topic without '+' or '#', such as signgate/plant1");
  }
  return mqtt;
}

}  // namespace signgate::config
