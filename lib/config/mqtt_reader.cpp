#include "config/mqtt_reader.hpp"

#include "base/topic.hpp"
#include "config/keys.hpp"

namespace signgate::config {
namespace {

/// Errors never repeat the URL, which may hold a password.
Result<Broker> read_broker(std::string_view url) {
  if (url.find('@') != std::string_view::npos) {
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

}  // namespace

Mqtt read_mqtt(const NodePtr& node, const std::string& gateway_id, Diagnostics& diagnostics) {
  const Section section(node, keys::mqtt(), "mqtt", diagnostics);
  Mqtt mqtt{.prefix = section.text("prefix", "signgate/" + gateway_id)};
  mqtt.session.client_id = section.text("client_id", "signgate-" + gateway_id);
  if (const std::string version = section.text("version", "auto"); version != "auto") {
    mqtt.session.version = version == "3.1.1" ? MqttVersion::v3_1_1 : MqttVersion::v5;
  }
  mqtt.session.keep_alive = *section.duration("keep_alive", mqtt.session.keep_alive);
  mqtt.lost_after = *section.duration("lost_after", mqtt.lost_after);
  mqtt.qos = section.get<int>("qos").value_or(mqtt.qos);

  Words urls = section.get<Words>("broker").value_or(Words{});
  if (urls.empty()) urls = {"localhost"};
  for (const std::string& url : urls) {
    if (auto broker = read_broker(trim(url))) {
      mqtt.session.brokers.push_back(std::move(*broker));
    } else {
      diagnostics.error(section.at("broker"), "{}", broker.error().message);
    }
  }
  while (mqtt.prefix.ends_with('/')) mqtt.prefix.pop_back();
  if (section.has("prefix") && (!is_valid_filter(mqtt.prefix) || has_wildcard(mqtt.prefix))) {
    diagnostics.error(section.at("prefix"),
                      "prefix must be a topic without '+' or '#', such as signgate/plant1");
  }
  return mqtt;
}

}  // namespace signgate::config
