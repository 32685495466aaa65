#include "config/variable_reader.hpp"

#include "config/computation_reader.hpp"
#include "config/keys.hpp"
#include "config/label_reader.hpp"
#include "config/source_reader.hpp"
#include "text/markup_parser.hpp"

namespace signgate::config {
namespace {

Variable read_variable(const Node::Entry& entry, const Section& section,
                       const std::string& placeholder) {
  Diagnostics& diagnostics = section.diagnostics();
  Variable variable{
      .name = entry.name,
      .at = entry.at,
      .type = section.text("type") == "text" ? Variable::Type::text : Variable::Type::number,
      .source = read_source(section),
      .bit = section.get<int>("bit"),
      .scaling = read_scaling(section),
      .format =
          static_cast<TimeFormat>(index_of(time_format_names, section.text("format")).value()),
      .stale_after = section.duration("stale_after"),
      .placeholder = section.text("placeholder", placeholder),
      .placeholder_given = section.has("placeholder"),
      .fixed_register = section.get<int>("register")};
  warn_of_named_levels(variable.source, diagnostics);
  if (text::looks_like_markup(variable.placeholder))
    diagnostics.warn(section.at("placeholder"),
                     "a placeholder is plain text, so {} is shown as it stands",
                     quote(variable.placeholder));
  if (const NodePtr labels = section.node("labels")) read_labels(*labels, variable, diagnostics);
  if (const NodePtr colors = section.node("colors")) read_colors(*colors, variable, diagnostics);
  if (variable.type != Variable::Type::number &&
      section.count_given({"scale", "offset", "decimals"}) > 0) {
    diagnostics.error(entry.at,
                      "scale, offset and decimals are for numbers, and {} shows {}; remove them",
                      quote(entry.name), section.has("labels") ? "labels" : "text");
  }
  if (variable.is_clock() && (variable.type != Variable::Type::number ||
                              section.count_given({"decimals", "register"}) > 0))
    diagnostics.error(section.at("format"),
                      "this format cannot stand beside labels, decimals, register or 'type: text'");
  if (variable.format == TimeFormat::days && !section.has("since"))
    diagnostics.error(section.at("format"),
                      "'format: days' is for since; elsewhere, divide by 1d in an expr");
  return variable;
}

/// Finds variables that are computed from themselves, or in too many steps.
class ChainCheck {
 public:
  ChainCheck(const std::vector<Variable>& variables, Diagnostics& diagnostics)
      : variables_(variables), diagnostics_(diagnostics), steps_(variables.size()) {}

  void run() {
    for (std::size_t index = 0; index < variables_.size(); ++index) steps_to(index);
  }

 private:
  static constexpr std::size_t most_steps = 32;

  std::size_t steps_to(std::size_t index) {
    const Variable& variable = variables_[index];
    if (!variable.computation || steps_[index]) return steps_[index].value_or(0);
    if (const auto first = index_of(path_, variable.name)) {
      diagnostics_.error(variable.at, "{} is computed from itself: {} -> {}", quote(variable.name),
                         join({path_.begin() + *first, path_.end()}, " -> "), variable.name);
      return 0;
    }
    std::size_t steps = path_.size() < most_steps ? 1 : most_steps + 1;
    path_.push_back(variable.name);
    if (steps == 1)
      for_each_input(variable,
                     [&](std::size_t input) { steps = std::max(steps, steps_to(input) + 1); });
    path_.pop_back();
    if (steps > most_steps && !std::exchange(is_too_long_, true))
      diagnostics_.error(variable.at, "variables may be computed from each other in {} steps",
                         most_steps);
    return *(steps_[index] = steps);
  }

  const std::vector<Variable>& variables_;
  Diagnostics& diagnostics_;
  std::vector<std::optional<std::size_t>> steps_;
  Words path_;
  bool is_too_long_ = false;
};

}  // namespace

Scaling read_scaling(const Section& section) {
  const Scaling scaling{section.get<double>("scale").value_or(1),
                        section.get<double>("offset").value_or(0), section.get<int>("decimals")};
  if (scaling.scale == 0) section.diagnostics().error(section.at("scale"), "scale cannot be 0");
  return scaling;
}

void read_variables(const std::vector<Node::Entry>& entries, VariableScope& scope,
                    Diagnostics& diagnostics) {
  const Params table = keys::variable();
  std::vector<std::pair<std::size_t, Section>> computed;
  for (const Node::Entry& entry : entries) {
    Section section(entry.value, table, "variable " + quote(entry.name), diagnostics);
    scope.add(read_variable(entry, section, scope.placeholder()));
    if (is_computed(section)) computed.emplace_back(scope.own().size() - 1, std::move(section));
  }
  for (const auto& [index, section] : computed) {
    // Reading it may add to the list.
    const auto computation = read_computation(section, scope);
    if (computation)
      scope.own()[index].computation = std::make_shared<const Computation>(*computation);
  }
  if (!computed.empty()) ChainCheck(scope.own(), diagnostics).run();
}

}  // namespace signgate::config
