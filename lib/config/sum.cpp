#include "config/sum.hpp"

#include "config/section.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {

namespace {

struct Addend {
  Source source;

  /// A point is left out, as each poll would add.
  Keys keys() {
    Keys keys = source.keys();
    std::erase_if(keys, [](const Key& key) { return key.name == "from" || key.name == "time"; });
    return keys;
  }
};

}  // namespace

Keys Sum::keys() {
  return {nested("sum", "adds up the values of a source's messages", shape::of<Addend>()),
          reset_key()};
}

Sum::Inputs Sum::inputs() const {
  Inputs inputs{.sources = {&addend->source}};
  if (reset) inputs.conditions.push_back(&reset->when);
  return inputs;
}

std::string Sum::text(const Variables& variables) const {
  return "the sum of " + addend->name + (reset ? ", reset " + reset->text(variables) : "");
}

ComputationPtr read_sum(const Section& section, VariableScope& scope) {
  const NodePtr node = section.node("sum");
  if (!node->find("topic") && !node->find("sparkplug")) {
    section.error("sum",
                  "sum takes a source, as in {{topic: line/made}}; for a running total, use "
                  "'rise', and to add variables, 'expr'");
    return nullptr;
  }
  Addend read;
  const Section own(node, read.keys(), "sum", scope.diagnostics());
  finish_source(read.source, own);
  warn_of_named_levels(read.source, scope.diagnostics());
  if (!read.source.topic.empty()) {
    // A message that comes late still counts.
    Decoding decoding = read.source.decoding();
    decoding.ignores_time = true;
    read.source.own_decoding = std::make_shared<const Decoding>(std::move(decoding));
  }
  auto sum = std::make_shared<Sum>();
  sum->addend = std::make_shared<const Variable>(
      Variable{.name = read.source.text(), .source = read.source, .is_unnamed = true});
  sum->reset = trigger_at(section, "reset", scope);
  return sum;
}

}  // namespace signgate::config
