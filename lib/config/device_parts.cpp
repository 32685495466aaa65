#include "config/device_parts.hpp"

#include "base/scalar.hpp"
#include "base/topic.hpp"
#include "config/keys.hpp"
#include "config/platform_reader.hpp"
#include "text/markup_parser.hpp"

namespace signgate::config {
namespace {

int count_given(const Section& section, std::initializer_list<std::string_view> keys) {
  return static_cast<int>(
      std::count_if(keys.begin(), keys.end(), [&](auto key) { return section.has(key); }));
}

PayloadPath read_path(const Section& section, const char* key) {
  const auto typed = section.get<std::string>(key);
  if (!typed) return {};
  if (!section.has("topic"))
    section.diagnostics().error(section.at(key), "{} needs a topic beside it", key);
  auto path = PayloadPath::parse(*typed);
  if (!path) section.diagnostics().error(section.at(key), "{}", path.error().message);
  return path.value_or(PayloadPath{});
}

Source read_source(const Section& section) {
  const bool ignores_quality = contains(std::array{"off", "false"}, lower(section.text("quality")));
  Source source{.at = section.at(section.has("from") ? "from" : "topic"),
                .topic = section.text("topic"),
                .path = read_path(section, "path"),
                .quality = ignores_quality ? PayloadPath{} : read_path(section, "quality"),
                .ignores_quality = ignores_quality,
                .good = section.get<Words>("good").value_or(Words{}),
                .no_value = section.get<Words>("no_value").value_or(Words{}),
                .point = section.text("from"),
                .metric = read_sparkplug_metric(section)};
  if (section.get<std::string>("topic") && !is_valid_filter(source.topic)) {
    section.diagnostics().error(
        source.at, "{} is not an MQTT topic; '+' stands for a whole level, and '#' only at the end",
        quote(source.topic));
  }
  if (source.topic.starts_with("$share/")) {
    section.diagnostics().error(
        source.at,
        "a shared subscription gives each message to only one of its members, so the sign would "
        "miss some; leave out $share and the group's name");
  }
  if (section.has("good") && (ignores_quality || !section.has("path")))
    section.diagnostics().error(section.at("good"),
                                "good needs a 'path' to the value, and a quality that is not off");
  if (!source.quality.empty() && !section.has("path"))
    section.diagnostics().warn(section.at("quality"),
                               "without a 'path' to the value, quality does nothing");
  if (section.has("no_value") && !section.has("topic"))
    section.diagnostics().error(section.at("no_value"), "no_value needs a topic beside it");
  if (count_given(section, {"topic", "from", "sparkplug", "variable"}) > 1) {
    section.diagnostics().error(section.at(), "there are two sources here; keep one");
  }
  return source;
}

Scaling read_scaling(const Section& section) {
  const Scaling scaling{section.get<double>("scale").value_or(1),
                        section.get<double>("offset").value_or(0), section.get<int>("decimals")};
  if (scaling.scale == 0) section.diagnostics().error(section.at("scale"), "scale cannot be 0");
  return scaling;
}

void read_labels(const Node& labels, Variable& variable, Diagnostics& diagnostics) {
  variable.type = Variable::Type::labels;
  if (labels.entries.empty())
    diagnostics.error(labels.at, "labels must be a mapping, such as {{0: STOPPED, 1: RUNNING}}");
  for (const Node::Entry& label : labels.entries) {
    if (label.value->kind != Node::Kind::scalar || label.value->cut_by_comment) {
      diagnostics.error(label.value->at, "a label must be text; put it in quotes");
    } else if (label.name == "default") {
      variable.other_label = label.value->scalar;
    } else {
      variable.labels.emplace_back(label.name, label.value->scalar);
    }
  }
}

Condition read_condition(const NodePtr& node, VariableScope& variables, Diagnostics& diagnostics) {
  if (!node) return {};
  if (node->kind != Node::Kind::mapping) {
    const Words words{"always", "manual", "broker_lost"};  // in the order of Condition::Kind
    const auto index = index_of(words, lower(node->scalar));
    if (!index)
      diagnostics.error(node->at, "when must be a condition such as {{topic: ...}}, or a word; {}",
                        suggest(node->scalar, words));
    return {.kind = static_cast<Condition::Kind>(index.value_or(0))};
  }
  const Section section(node, keys::condition(), "when", diagnostics);
  Condition when{.kind = Condition::Kind::source,
                 .source = read_source(section),
                 .bit = section.get<int>("bit"),
                 .equals = section.get<std::string>("equals"),
                 .above = section.get<double>("above"),
                 .below = section.get<double>("below"),
                 .missing = section.get<bool>("missing").value_or(false)};
  if (count_given(section, {"topic", "from", "sparkplug", "variable"}) == 0) {
    diagnostics.error(node->at, "when needs a 'topic', 'from', 'sparkplug' or 'variable' to watch");
  }
  if (count_given(section, {"equals", "missing"}) +
          std::min(1, count_given(section, {"above", "below"})) >
      1) {
    diagnostics.error(node->at, "when takes one test: equals, missing, or above and below");
  }
  if (when.bit && (when.above || when.below || when.missing ||
                   !read_truth(when.equals.value_or("1")).has_value()))
    diagnostics.error(section.at("bit"),
                      "a bit is 1 or 0; leave the test out, or give 'equals: 0'");
  if (when.above && when.below && *when.above >= *when.below) {
    diagnostics.error(node->at,
                      "no value is both above {} and below {}; use two messages for the two ends",
                      *when.above, *when.below);
  }
  if (const auto name = section.get<std::string>("variable")) {
    const auto index = variables.find(*name, section.at("variable"), diagnostics);
    when.kind = index ? Condition::Kind::variable : Condition::Kind::manual;
    when.variable = index.value_or(0);
  } else if (when.missing) {
    diagnostics.error(section.at("missing"), "missing needs a 'variable' beside it");
  }
  return when;
}

}  // namespace

Variable read_variable(const Node::Entry& entry, const std::string& placeholder,
                       Diagnostics& diagnostics) {
  const Section section(entry.value, keys::variable(), "variable " + quote(entry.name),
                        diagnostics);
  Variable variable{
      .name = entry.name,
      .at = entry.at,
      .type = section.text("type") == "text" ? Variable::Type::text : Variable::Type::number,
      .source = read_source(section),
      .bit = section.get<int>("bit"),
      .scaling = read_scaling(section),
      .stale_after = section.duration("stale_after"),
      .placeholder = section.text("placeholder", placeholder),
      .placeholder_given = section.has("placeholder"),
      .fixed_register = section.get<int>("register")};
  if (const NodePtr labels = section.node("labels")) read_labels(*labels, variable, diagnostics);
  if (variable.type != Variable::Type::number &&
      count_given(section, {"scale", "offset", "decimals"}) > 0) {
    diagnostics.error(entry.at, "scale, offset and decimals are for numbers; remove them from {}",
                      quote(entry.name));
  }
  return variable;
}

Message read_message(const Node::Entry& entry, VariableScope& variables, Diagnostics& diagnostics) {
  const Section section(entry.value, keys::message(), "message " + quote(entry.name), diagnostics);
  Message message{.name = entry.name,
                  .at = section.at(section.has("text") ? "text" : "slot"),
                  .slot = section.get<int>("slot"),
                  .priority = priority_named(section.text("priority")),
                  .when = read_condition(section.node("when"), variables, diagnostics)};
  if (entry.name == "show")
    diagnostics.error(entry.at,
                      "the name 'show' belongs to the show command's message; choose another");
  if (count_given(section, {"text", "slot"}) == 0 && entry.value->kind != Node::Kind::scalar) {
    diagnostics.error(entry.at, "message {} needs a 'text', or the 'slot' where the sign has it",
                      quote(entry.name));
  }
  if (const auto source = section.get<std::string>("text")) {
    auto markup = text::parse_markup(*source);
    if (!markup) diagnostics.error(message.at, "{}", markup.error().message);
    message.markup = markup.value_or(text::Markup{});
    for (const std::string& name : text::variables_in(*message.markup)) {
      if (!variables.find(name, message.at, diagnostics)) message.markup = text::Markup{};
    }
  } else {
    variables.take_in_registers();
  }
  return message;
}

Point read_point(const Node::Entry& entry, Diagnostics& diagnostics) {
  const Section section(entry.value, keys::point(), "point " + quote(entry.name), diagnostics);
  Point point{.name = entry.name,
              .at = section.at("address"),
              .address = section.text("address"),
              .poll = section.duration("poll", 1s),
              .scaling = read_scaling(section),
              .writable = section.get<bool>("writable").value_or(false),
              .source = read_source(section)};
  if (section.has("topic") && !point.writable) {
    diagnostics.error(section.at("topic"),
                      "a topic writes the point, so it needs 'writable: true'");
  }
  return point;
}

Binding read_binding(const NodePtr& node, Diagnostics& diagnostics) {
  const Section section(node, keys::binding(), "a binding", diagnostics);
  Binding binding{.source = read_source(section),
                  .command = lower(section.text("command")),
                  .equals = section.get<std::string>("equals")};
  if (const NodePtr arguments = section.node("args");
      arguments && arguments->kind == Node::Kind::mapping) {
    binding.arguments = arguments->to_json();
  } else if (arguments) {
    diagnostics.error(arguments->at, "args must be a mapping, such as {{slot: $value}}");
  }
  return binding;
}

}  // namespace signgate::config
