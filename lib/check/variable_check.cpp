#include "check/checks.hpp"
#include "device/width_watch.hpp"
#include "text/unicode.hpp"

namespace signgate::check {
namespace {

bool has_labels(const config::Variable& variable) {
  return variable.type == config::Variable::Type::labels;
}

/// Such as 0.00 or 0:00:00.
std::string narrowest_number(const config::Variable& variable) {
  if (!variable.is_clock()) return format_number(0, variable.scaling.decimals);
  std::string clock(entry_for(config::time_format_names, variable.format));
  std::ranges::replace_if(
      clock, [](char unit) { return unit != ':'; }, '0');
  return clock;
}

/// What the plant file says that it will show, apart from its labels.
Words own_words_of(const config::Variable& variable, const config::Variables& variables) {
  Words words{narrowest_number(variable)};
  const std::string& placeholder = variables.placeholder_of(variable);
  if (placeholder != config::Variables().placeholder) words.push_back(placeholder);
  return words;
}

std::string longest_of(const Words& words, const text::Charset& charset) {
  std::u32string longest;
  for (const std::string& word : words) {
    if (std::u32string drawn = charset.fold(word); drawn.size() > longest.size())
      longest = std::move(drawn);
  }
  return text::encode(longest);
}

/// The labels that it can show while the condition holds; none if the condition does not say.
Words labels_under(const config::Condition& when, std::size_t index,
                   const config::Variable& declared) {
  if (when.kind != config::Condition::Kind::variable || when.unnamed || when.variable != index)
    return {};
  Words labels;
  for (const std::string& value : when.equals) {
    const std::string* label = declared.label_for(value);
    labels.push_back(label != nullptr ? *label : value);
  }
  return labels;
}

}  // namespace

void VariableCheck::check(const device::Driver& driver, config::Diagnostics& diagnostics) {
  const config::Device& device = driver.context().config;
  const text::Panel panel = driver.panel().value();
  std::set<std::string> with_own_words;
  for (const config::Variable& variable : device.variables) {
    if (variable.colors && !panel.colors)
      diagnostics.warn(variable.at, "on {}, colours are shown as red", device.model);
    Words words = own_words_of(variable, device.variables);
    if (!has_labels(variable) && words == Words{"0"}) continue;
    with_own_words.insert(variable.name);
    if (has_labels(variable) &&
        checked_labels_.emplace(&variable, device.model, panel.charset).second) {
      append(words, variable.label_texts());
    }
    for (const std::string& word : words) {
      if (const std::string drawn = text::encode(panel.charset.fold(word)); drawn != word)
        diagnostics.warn(variable.at, "on {}, {} is shown as {}", device.model, quote(word),
                         quote(drawn));
    }
  }
  const auto shows_own_words = [&](const text::Span& span) {
    return span.kind == text::Span::Kind::variable && with_own_words.contains(span.text);
  };
  for (const config::Message& message : device.messages) {
    if (!message.markup || !text::any_span(*message.markup, shows_own_words)) continue;
    const text::Markup widest = filled(message, driver, [&](const config::Variable& variable) {
      return own_words_of(variable, device.variables);
    });
    if (loss_count(widest, driver) > loss_count(*message.markup, driver))
      diagnostics.warn(message.at, "on {}, {} is wider than the sign; break it, or add <scroll>",
                       device.model, quote(text::plain_text(widest)));
  }
}

std::optional<std::size_t> VariableCheck::too_wide_at(const config::Message& message,
                                                      const device::Driver& driver) {
  constexpr std::size_t longest_tried = 10;
  const auto losses_at = [&](std::size_t length) {
    const auto digits = [&](const config::Variable& variable) {
      return variable.other_label ? Words{} : Words{std::string(length, '0')};
    };
    return loss_count(filled(message, driver, digits), driver);
  };
  if (!message.markup || text::variables_in(*message.markup).empty()) return std::nullopt;
  const std::size_t usual = losses_at(1);
  if (losses_at(longest_tried) <= usual) return std::nullopt;
  std::size_t length = 2;
  while (losses_at(length) <= usual) ++length;
  return length;
}

text::Markup VariableCheck::filled(const config::Message& message, const device::Driver& driver,
                                   const std::function<Words(const config::Variable&)>& values_of) {
  const config::Variables& variables = driver.context().config.variables;
  const text::Charset charset = driver.panel().value().charset;
  return text::with_values(message.markup.value(), [&](const std::string& name) {
    const std::size_t index = index_named(variables, name).value();
    Words words = values_of(variables[index]);
    if (!has_labels(variables[index])) return longest_of(words, charset);
    const config::Variable& declared = variables[index];
    if (const Words labels = labels_under(message.when, index, declared); !labels.empty())
      return longest_of(labels, charset);
    const auto [longest, is_new] = longest_labels_.try_emplace({&declared, charset});
    if (is_new) longest->second = longest_of(declared.label_texts(), charset);
    words.push_back(longest->second);
    return longest_of(words, charset);
  });
}

}  // namespace signgate::check
