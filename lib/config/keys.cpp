#include "config/keys.hpp"

#include "config/device.hpp"

namespace signgate::config::keys {
namespace {

using param::boolean;
using param::choice;
using param::duration;
using param::integer;
using param::number;
using param::structure;
using param::text;

Params payload_keys() {
  return {text("topic", "the MQTT topic to listen to"),
          text("path", "the way to the value in a JSON payload")};
}

Params source_keys() {
  return payload_keys() +
         Params{
             text("quality", "the way to the value's quality in a JSON payload, or off"),
             text("good", "the qualities that are good").list(32),
             text("no_value", "what the source sends when it has no value, such as -9999").list(32),
             integer("bit", "one bit of a whole number, counted from 0", 0, 63),
             text("from", "another device's point, as device.point"),
             text("sparkplug",
                  "a Sparkplug edge node or device, as Group/Node or Group/Node/Device"),
             text("metric", "the name of one of its metrics"),
         };
}

Params delay_keys() {
  return {duration("on_delay", "how long it must be true before it counts", 0s, 24h * 30),
          duration("off_delay", "how long it still counts after it has ended", 0s, 24h * 30)};
}

Params without(Params keys, const std::string& name) {
  std::erase_if(keys, [&](const Param& key) { return key.name == name; });
  return keys;
}

Param priority_key(std::string help) {
  return choice("priority", std::move(help), {priority_names.begin(), priority_names.end()});
}

Params scaling_keys() {
  return {number("scale", "multiplies the raw number"), number("offset", "is added after scaling"),
          integer("decimals", "digits after the point", 0, 9)};
}

}  // namespace

Params plant() {
  return {
      structure("gateway", "this gateway's name and state"),
      structure("mqtt", "the broker"),
      structure("http", "the console and the metrics"),
      structure("sparkplug", "this gateway as a Sparkplug B edge node"),
      structure("home_assistant", "MQTT discovery for Home Assistant"),
      structure("buses", "serial ports and serial servers, by name").required(),
      structure("schedules", "shifts and their breaks, by name"),
      structure("variables", "values that any sign may use, by name"),
      structure("alarms", "tables of faults, by name"),
      structure("maps", "reusable parts of devices, by name"),
      structure("devices", "signs and controllers, by name").required(),
      structure("groups", "lists of devices that take commands together"),
      text("encoding", "this file's code page, such as windows-1250, if it is not Unicode"),
  };
}

Params gateway() {
  return {
      text("id", "this gateway's name in topics"),
      text("state_dir", "where state is kept across restarts"),
      duration("history", "how long the history keeps an event", 1min, 24h * 3650).or_word("off"),
      integer("history_mb", "the most that the history takes on disk, in megabytes", 1, 100'000)};
}

Params mqtt() {
  return Params{
             text("broker", "a URL such as mqtt://localhost:1883, or a list to try in turn")
                 .list(16),
             text("prefix", "the start of this gateway's topics"),
             text("client_id", "the MQTT client identifier"),
             choice("version", "the MQTT version", {"auto", "3.1.1", "5", "5.0"}),
             duration("keep_alive", "how often a quiet connection is tested", 1s, 1h),
             duration("lost_after", "how long the broker is away before broker_lost messages show",
                      0s, 24h),
             integer("qos", "the QoS at which values are subscribed", 0, 1),
             boolean("persistent_session",
                     "false lets the broker forget the gateway while it is away"),
             integer("publish_rate", "the most messages that are published in a second", 10,
                     100'000),
             integer("max_subscriptions",
                     "the most that the broker allows; topics are then joined by wildcards", 8,
                     100'000),
             structure("tls", "certificates for mqtts and wss"),
             text("username", "the login"),
         } +
         secret("password", "the password");
}

Params http() {
  return Params{text("listen", "an address and a port, such as 127.0.0.1:8480"),
                boolean("public", "beyond loopback, let anyone read without the token"),
                text("hosts", "further host names by which it is reached").list(32)} +
         secret("token", "the token that commands need");
}

Params sparkplug() {
  return {text("group", "the edge node's group"), text("node", "the edge node's name"),
          text("primary_host", "the host application to wait for"),
          boolean("request_rebirth", "false never asks another node for its births")};
}

Params home_assistant() {
  return {boolean("discovery", "announce the devices"), text("prefix", "the discovery prefix")};
}

Params tls() {
  return {text("ca_file", "the PEM file of a private authority"),
          text("cert_file", "this client's certificate, in PEM"),
          text("key_file", "its unencrypted key, in PEM"),
          boolean("verify_hostname", "false accepts a certificate for any name"),
          text("alpn", "the protocol name that the broker wants in the TLS handshake")};
}

Params secret(const std::string& name, const std::string& what) {
  return {text(name, what + " itself"), text(name + "_file", "a file that holds " + what),
          text(name + "_env", "an environment variable that holds " + what),
          text(name + "_credential", "a systemd credential that holds " + what)};
}

Params bus() {
  return {
      text("port", "a serial port's path, or tcp://, rfc2217:// or tcp-listen:// and HOST:PORT")
          .required(),
      text("peer", "with tcp-listen, the only address that may dial in"),
      integer("baud", "bits a second", 110, 921600),
      text("format", "data bits, parity and stop bits, such as 7E2"),
      duration("response_timeout", "the wait for a reply, from the request's last bit", 1ms, 60s),
      integer("retries", "further attempts when there is no reply", 0, 10),
      duration("gap", "silence before each frame", 0s, 2s),
      duration("max_frame_time", "the longest that a write of values may hold the wire", 10ms, 10s),
      boolean("all_listed",
              "every sign on this wire is in this file, so shared values may be broadcast"),
      boolean("echo", "the adapter hears its own bytes"),
      boolean("rs485", "have the kernel switch the RS-485 driver"),
      duration("heartbeat", "the longest silence for InView and Alpha Industrial signs", 50ms,
               2500ms)
          .or_word("off"),
  };
}

Params device(const Words& models) {
  return {
      text("bus", "the name of the bus that it is on").required(),
      choice("model", "the make and model", models).required(),
      integer("address", "its address on the bus", 0, 255).or_word("broadcast"),
      structure("map", "a map's name or file, or a list of them"),
      structure("with", "the map's parameters"),
      text("description", "a few words for people"),
      text("size", "the size in pixels, such as 128x16"),
      text("placeholder", "what stands for a value that is not known"),
      duration("rotate_every", "each message's turn, where several are active", 1s, 60s),
      duration("repaint_every", "how often to send again what cannot be read back", 1s, 24h)
          .or_word("off"),
      structure("variables", "the values that its messages show, by name"),
      structure("messages", "what it can show, by name"),
      structure("points", "the values that it is polled for, by name"),
      structure("bindings", "topics that run commands"),
      text("allow", "the dangerous commands that it accepts").list(64),
  };
}

Params map_use() {
  return {text("name", "a map's name or file").required(),
          structure("with", "its parameters for this use")};
}

Params schedule() {
  return {text("days", "the days on which its shifts begin, such as mon-fri").list(7),
          text("times", "its shifts, such as 06:00-14:00").list(64),
          text("breaks", "its breaks, such as 10:00-10:15").list(64),
          text("except", "dates on which no shift begins").list(1000)};
}

Params variable() {
  return source_keys() + scaling_keys() +
         Params{
             choice("type", "what the value is", {"number", "text"}),
             text("expr", "arithmetic on other variables"),
             structure("since", "counts the time since a date, or since a condition came true"),
             text("countdown", "counts down from this time, or from a variable's seconds"),
             structure("restart", "with since or countdown: what starts it afresh"),
             structure("pause", "with since or countdown: while it stands still"),
             text("rise", "counts what this variable has risen by"),
             structure("reset", "with rise: what sets it back to 0"),
             number("max_step", "with rise: the most that the counter gains between two readings"),
             number("wraps_at", "with rise: the value at which the counter goes back to 0"),
             choice("format", "how a number of seconds is written",
                    {time_format_names.begin() + 1, time_format_names.end()}),
             structure("labels", "the word to show for each value"),
             structure("colors", "the colour from each number up, or for each label"),
             duration("stale_after", "how long a value stays true without news", 100ms, 24h * 365)
                 .or_word("off"),
             text("placeholder", "what stands for the value while it is not known"),
             integer("register", "the sign's variable number, for a message already in the sign", 0,
                     99),
         };
}

Params message() {
  return {
      text("text", "the message, in markup"),
      integer("slot", "its place in the sign's memory", 0, 4095),
      priority_key("higher ones hide lower ones"),
      structure("when", "what makes it active"),
  };
}

Params alarm_message() {
  return {
      text("each", "an alarm table, or a list of them: one page for each active alarm").list(32),
      text("zone", "with each: only the alarms of these zones").list(256),
      text("text", "each alarm's page, in markup"),
      choice("order", "with each: which alarm comes first", {"oldest", "newest"}),
      text("acknowledged", "with each: another text for acknowledged alarms, or hide"),
      text("first_out", "with each: another text for a machine's first alarm, or only"),
      boolean("slots", "with each: false shows a row's text though it has a slot"),
      priority_key("in place of the rows' priorities"),
      structure("when", "while it lists them"),
  };
}

Params alarm_source() { return without(source_keys(), "bit"); }

Params alarm_table() {
  return Params{text("file", "a CSV or TSV file of its rows"),
                text("encoding", "the file's code page, such as windows-1250"),
                structure("rows", "its rows, in place of a file")} +
         alarm_source() + delay_keys() +
         Params{priority_key("for rows without their own; default high"),
                text("zone", "for rows without their own").list(32),
                text("normal", "the codes besides 0 that mean no fault").list(32),
                structure("ack", "a button that acknowledges, or a list of them"),
                structure("escalate", "what happens to an alarm that nobody acknowledges")};
}

Params alarm_row() {
  return {text("text", "the alarm's words"),
          integer("bit", "active while this bit of the value is 1", 0, 63),
          text("code", "active while the value is this"),
          text("name", "the last part of its id"),
          priority_key("higher ones hide lower ones"),
          text("zone", "where it shows").list(32),
          integer("slot", "where an InView or Alpha Industrial sign has its text already", 1, 4000),
          text("topic", "its own MQTT topic"),
          text("path", "the way to its value in a JSON payload"),
          text("sparkplug", "its own Sparkplug edge node or device"),
          text("metric", "its Sparkplug metric"),
          text("from", "a device's point, as device.point")};
}

Params ack_button() {
  return source_keys() + Params{text("equals", "the value that is a press").list(32),
                                text("zone", "only the alarms of these zones").list(32)};
}

Params escalation() {
  return {duration("after", "how long an alarm may go unacknowledged", 100ms, 24h * 30).required(),
          text("zone", "where it then shows as well").list(32),
          priority_key("its priority from then on")};
}

Params condition() {
  return source_keys() + delay_keys() +
         Params{
             text("variable", "one of the device's or the plant's variables"),
             text("expr", "arithmetic on variables; active while it is true"),
             text("schedule", "active during its shifts, or with .break during its breaks"),
             text("equals", "active while the value is this, or one of these").list(256),
             number("above", "active while the value is greater"),
             number("at_least", "active while the value is this or greater"),
             number("below", "active while the value is less"),
             number("at_most", "active while the value is this or less"),
             number("deadband", "how far back past its bound the value must go to end it"),
             boolean("missing", "active while the variable has no good value"),
             structure("all", "active while all of these conditions are"),
             structure("any", "active while any of these conditions is"),
             structure("not", "active while this condition is not"),
         };
}

Params point() {
  return Params{
             text("address", "its address in the device, such as CW3").required(),
             duration("poll", "how often it is read", 20ms, 24h).or_word("off"),
             boolean("writable", "whether MQTT may write it"),
         } +
         scaling_keys() + payload_keys();
}

Params binding() {
  return {
      text("topic", "the MQTT topic to listen to").required(),
      text("path", "the way to the value in a JSON payload"),
      text("equals", "run only when the value is this, or one of these").list(256),
      text("command", "the command to run").required(),
      structure("args", "its arguments, with $value for the payload"),
  };
}

}  // namespace signgate::config::keys
