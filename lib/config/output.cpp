#include "config/output.hpp"

#include "base/topic.hpp"
#include "config/computation.hpp"
#include "config/section.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {

namespace {

/// Each name in braces gives way to what `value_of` makes of it, which is not looked at again.
std::string with_names_filled(std::string_view typed,
                              const std::function<std::string(const std::string&)>& value_of) {
  std::string filled;
  for (;;) {
    const std::size_t start = typed.find('{');
    const std::size_t end = typed.find('}', start);
    if (end == std::string_view::npos) return filled.append(typed);
    filled.append(typed.substr(0, start));
    filled.append(value_of(column_name(typed.substr(start + 1, end - start - 1))));
    typed.remove_prefix(end + 1);
  }
}

/// Two levels of a topic, by what stands before and behind their names in braces.
bool may_be_alike(std::string_view a, std::string_view b) {
  if (!contains(a, '{') && !contains(b, '{')) return a == b;
  const auto start_of = [](std::string_view level) { return level.substr(0, level.find('{')); };
  const auto end_of = [](std::string_view level) { return level.substr(level.rfind('}') + 1); };
  return (a.starts_with(start_of(b)) || b.starts_with(start_of(a))) &&
         (a.ends_with(end_of(b)) || b.ends_with(end_of(a)));
}

void check_values(const Output& output, const Section& section) {
  constexpr std::size_t longest_payload = 1024;
  for (const char* key : {"active", "inactive", "unknown"}) {
    const std::optional<std::string> value = section.text(key);
    if (!value) continue;
    if (value->size() > longest_payload)
      section.error(key, "{} takes at most {} bytes", key, longest_payload);
    if (value->empty())
      section.warn(
          key, "an empty {} deletes the topic, so a light that connects later gets nothing", key);
    for (const std::string& level : output.levels) {
      if (value->find("{" + level + "}") != std::string::npos)
        section.warn(key, "{{{}}} is filled in only in the topic; here it stays as it is", level);
    }
  }
  if (output.active == output.inactive)
    section.warn("active", "active and inactive are the same, so it never changes");
}

void finish_topic(Output& output, const Section& section) {
  const std::string sample = with_names_filled(output.topic, [&](const std::string& name) {
    add_once(output.levels, name);
    return "x";
  });
  if (!is_topic_name(sample) || sample.starts_with('$') ||
      sample.find_first_of("{}") != std::string::npos)
    section.error("topic",
                  "{} cannot be published to; it takes no +, # or leading $, and {{name}} stands "
                  "for a level of an alarm table's topic",
                  quote(output.topic));
}

Output read_output(const Node::Entry& entry, VariableScope& scope) {
  Output output{.name = entry.name, .at = entry.at};
  const Section section(entry.value, output.keys(), "output " + quote(entry.name),
                        scope.diagnostics());
  if (section.count_given({"topic", "to"}) != 1)
    section.error("", "an output needs either a 'topic', or a writable point in 'to'");
  if (section.count_given({"when", "variable"}) != 1)
    section.error("", "an output needs either a condition in 'when', or a 'variable'");
  if (section.is_valid("topic")) finish_topic(output, section);
  output.when = condition_at(section, "when", scope);
  if (const auto name = section.text("variable"))
    output.variable = scope.find(*name, section.at("variable"));
  for (const char* key : {"active", "inactive"}) {
    if (section.has(key) && section.has("variable"))
      section.error(key, "{} is for 'when'; for words, give the variable 'labels'", key);
  }
  check_values(output, section);
  return output;
}

}  // namespace

Keys Output::keys() {
  return {
      {topic, param::text("topic", "where it is published; with {name}, once for each such level")},
      {point, param::text("to", "or a writable point, as device.point")},
      nested("when", "what makes it active", Condition::shape()),
      param::text("variable", "or a top-level variable, whose text it has"),
      {active, param::text("active", "its value while the condition is true")},
      {inactive, param::text("inactive", "its value while the condition is false")},
      {unknown, param::text("unknown", "its value while that is not known; by default it stays")}};
}

std::string Output::filter() const {
  Words parts = split(topic, '/');
  std::ranges::replace_if(
      parts, [](const std::string& level) { return contains(level, '{'); }, "+");
  return join(parts, "/");
}

bool Output::may_publish_to(std::string_view other) const {
  const Words ours = split(topic, '/');
  const Words theirs = split(other, '/');
  return !topic.empty() && std::ranges::equal(ours, theirs, may_be_alike);
}

std::string Output::topic_for(const Levels& values) const {
  return with_names_filled(topic,
                           [&](const std::string& level) { return value_at(values, level); });
}

std::vector<Output> read_outputs(const Section& top, VariableScope& scope) {
  constexpr std::size_t most_outputs = 1000;
  std::vector<Output> outputs;
  for (const Node::Entry& entry : top.named("outputs")) {
    if (outputs.size() == most_outputs) {
      top.diagnostics().error(entry.at, "a plant takes at most {} outputs", most_outputs);
      break;
    }
    outputs.push_back(read_output(entry, scope));
  }
  return outputs;
}

}  // namespace signgate::config
