#include "config/computation.hpp"

#include "config/alarm_filter.hpp"
#include "config/formula.hpp"
#include "config/previous.hpp"
#include "config/rate.hpp"
#include "config/rise.hpp"
#include "config/section.hpp"
#include "config/sum.hpp"
#include "config/timer.hpp"

namespace signgate::config {
namespace {

struct ComputationKind {
  Words names;  // the keys that pick it
  Keys keys;    // kinds may share one
  ComputationPtr (*read)(const Section&, VariableScope&);
};

const std::vector<ComputationKind>& computation_kinds() {
  static const std::vector<ComputationKind> kinds{
      {{"expr"}, keys_of<Formula>(), read_formula},
      {{"since", "countdown"}, keys_of<Timer>(), read_timer},
      {{"rise"}, keys_of<Rise>(), read_rise},
      {{"sum"}, keys_of<Sum>(), read_sum},
      {{"time_in"}, Timer::total_keys(), read_timer},
      {{"rate"}, keys_of<Rate>(), read_rate},
      {{"previous"}, keys_of<Previous>(), read_previous},
      {{"count"}, keys_of<AlarmCount>(), read_alarm_count},
  };
  return kinds;
}

void check_key_has_its_kind(const std::string& key, const Section& section) {
  Words names;
  for (const ComputationKind& kind : computation_kinds()) {
    if (index_named(kind.keys, key)) append(names, kind.names);
  }
  if (!names.empty() && section.count_given(names) == 0)
    section.error(key, "{} needs '{}' beside it{}", key, join(names, "' or '"),
                  key == "reset" ? "; a timer has 'restart'" : "");
}

}  // namespace

Keys computation_keys() {
  Keys keys;
  for (const ComputationKind& kind : computation_kinds()) {
    for (const Key& key : kind.keys) {
      if (!index_named(keys, key.name)) keys.push_back(key);
    }
  }
  return keys;
}

Words computation_names() {
  Words names;
  for (const ComputationKind& kind : computation_kinds()) append(names, kind.names);
  return names;
}

ComputationPtr read_computation(const Section& section, VariableScope& scope) {
  for (const Node::Entry& entry : section.entries()) check_key_has_its_kind(entry.name, section);
  if (section.has("stale_after"))
    section.error("stale_after",
                  "a computed value is as fresh as its inputs; give them the stale_after");
  if (section.text("type") == "text")
    section.error("type", "a computed value is a number; for words, give it labels");
  for (const ComputationKind& kind : computation_kinds()) {
    if (section.count_given(kind.names) > 0) return kind.read(section, scope);
  }
  return nullptr;
}

}  // namespace signgate::config
