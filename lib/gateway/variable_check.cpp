#include "gateway/variable_check.hpp"

#include "text/unicode.hpp"

namespace signgate::gateway {
namespace {

bool has_labels(const config::Variable& variable) {
  return variable.type == config::Variable::Type::labels;
}

bool has_own_words(const config::Variable& variable) {
  return has_labels(variable) || variable.placeholder != config::Variable().placeholder;
}

std::string longest_of(const Words& words) {
  const auto is_shorter = [](const std::string& a, const std::string& b) {
    return text::decode(a).size() < text::decode(b).size();
  };
  return words.empty() ? "" : *std::max_element(words.begin(), words.end(), is_shorter);
}

}  // namespace

void VariableCheck::check(const device::Driver& driver, config::Diagnostics& diagnostics) {
  const config::Device& device = driver.context().config;
  const text::Panel panel = driver.panel().value();
  Words with_own_words;
  for (const config::Variable& variable : device.variables) {
    if (variable.colors && !panel.colors)
      diagnostics.warn(variable.at, "on {}, colours are shown as red", device.model);
    Words words;
    if (has_labels(variable) &&
        checked_labels_.emplace(&declaration_of(variable), device.model, panel.charset).second)
      words = declaration_of(variable).label_texts();
    if (variable.is_clock()) words.emplace_back("0:00");
    if (has_own_words(variable)) {
      words.push_back(variable.placeholder);
      with_own_words.push_back(variable.name);
    }
    for (const std::string& word : words) {
      if (const std::string drawn = text::encode(panel.charset.fold(word)); drawn != word)
        diagnostics.warn(variable.at, "on {}, {} is shown as {}", device.model, quote(word),
                         quote(drawn));
    }
  }
  const auto shows_own_words = [&](const text::Span& span) {
    return span.kind == text::Span::Kind::variable && contains(with_own_words, span.text);
  };
  const auto placeholder_of = [](const config::Variable& variable) {
    return has_own_words(variable) ? variable.placeholder : "0";
  };
  for (const config::Message& message : device.messages) {
    if (!message.markup || !text::any_span(*message.markup, shows_own_words)) continue;
    for (const std::string& loss :
         driver.losses_in(filled(*message.markup, driver, placeholder_of)))
      diagnostics.warn(message.at, "on {}, {}", device.model, loss);
  }
}

std::optional<std::size_t> VariableCheck::too_wide_at(const text::Markup& markup,
                                                      const device::Driver& driver) {
  constexpr std::size_t longest_tried = 10;
  const auto losses_at = [&](std::size_t length) {
    const auto digits = [&](const config::Variable&) { return std::string(length, '0'); };
    return driver.losses_in(filled(markup, driver, digits)).size();
  };
  if (text::variables_in(markup).empty()) return std::nullopt;
  const std::size_t usual = losses_at(1);
  if (losses_at(longest_tried) <= usual) return std::nullopt;
  std::size_t length = 2;
  while (losses_at(length) <= usual) ++length;
  return length;
}

const config::Variable& VariableCheck::declaration_of(const config::Variable& variable) const {
  return variable.of_plant ? plant_.variables[index_named(plant_.variables, variable.name).value()]
                           : variable;
}

text::Markup VariableCheck::filled(
    const text::Markup& markup, const device::Driver& driver,
    const std::function<std::string(const config::Variable&)>& value_of) {
  const std::vector<config::Variable>& variables = driver.context().config.variables;
  const text::Markup literal = text::with_values(markup, [&](const std::string& name) {
    const config::Variable& variable = variables.at(index_named(variables, name).value());
    if (!has_labels(variable)) return value_of(variable);
    const auto [longest, is_new] = longest_labels_.try_emplace(&declaration_of(variable));
    if (is_new) longest->second = longest_of(longest->first->label_texts());
    return longest_of({longest->second, variable.placeholder});
  });
  // Letters that the sign lacks are reported with their variable.
  return text::fit_to(*driver.panel(), literal);
}

}  // namespace signgate::gateway
