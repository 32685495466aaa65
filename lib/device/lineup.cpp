#include "device/lineup.hpp"

#include <cmath>
#include "text/markup.hpp"

namespace signgate::device {

Result<> find_variables(const text::Markup& markup, const config::Device& device,
                        const std::function<bool(const std::string&)>& plant_has) {
  for (const std::string& name : text::variables_in(markup)) {
    if (index_named(device.variables, name) || plant_has(name)) continue;
    return bad_argument("unknown variable {}; {}", quote(name),
                        suggest(name, names_in(device.variables)));
  }
  return {};
}

std::span<const Page> Lineup::winners() const {
  const auto loses = [&](const Page& page) { return page.priority != pages_.front().priority; };
  return {pages_.begin(), std::ranges::find_if(pages_, loses)};
}

std::optional<config::Priority> Lineup::top_priority() const {
  return pages_.empty() ? std::nullopt : std::optional(pages_.front().priority);
}

const Page* Lineup::find(std::string_view id) const {
  const auto found = std::ranges::find_if(pages_, [&](const Page& page) { return page.id == id; });
  return found == pages_.end() ? nullptr : &*found;
}

std::optional<int> Lineup::brightness() const {
  constexpr double full = 100;
  const std::optional<std::size_t> place = config_.brightness_variable;
  if (!config_.brightness && !place) return std::nullopt;
  if (has_emergency()) return full;
  if (!place) return config_.brightness;
  // A sensor that has failed at night must not leave the sign unreadable by day.
  const double percent = is_good(*place) ? variable(*place).number().value_or(full) : full;
  return std::lround(std::clamp(percent, 0.0, full));
}

bool Lineup::is_good(std::size_t variable) const {
  return variable < variables_.size() && variables_[variable]->good();
}

const std::string& Lineup::display(std::size_t variable) const {
  return is_good(variable) ? variables_[variable]->text()
                           : config_.variables.placeholder_of(config_.variables[variable]);
}

bool Lineup::knows(const std::string& name) const {
  return index_named(config_.variables, name) || plant_variable(name) != nullptr;
}

std::string Lineup::display(const std::string& name) const {
  if (const auto index = index_named(config_.variables, name)) return display(*index);
  if (const auto value = alarm_values_.find(name); value != alarm_values_.end())
    return value->second;
  const logic::Variable* variable = plant_variable(name);
  if (variable == nullptr) return "--";
  return variable->good() ? variable->text() : variable->placeholder();
}

logic::Variable* Lineup::plant_variable(const std::string& name) const {
  return logic_ != nullptr ? logic_->plant_variable(name) : nullptr;
}

Result<text::Markup> Lineup::parse(std::string_view source) const {
  auto markup = text::parse_markup(source);
  if (!markup) return markup;
  const auto plant_has = [&](const std::string& name) { return plant_variable(name) != nullptr; };
  return find_variables(*markup, config_, plant_has).map([&] { return std::move(*markup); });
}

std::optional<text::Color> Lineup::color(const std::string& name) const {
  const auto index = index_named(config_.variables, name);
  const logic::Variable* variable = !index                       ? plant_variable(name)
                                    : *index < variables_.size() ? variables_[*index]
                                                                 : nullptr;
  return variable != nullptr ? variable->color() : std::nullopt;
}

text::Markup Lineup::colored(text::Markup markup) const {
  std::optional<text::Color> of_all;
  for (const std::string& name : has_one_color_ ? text::variables_in(markup) : Words{})
    of_all = of_all ? of_all : color(name);
  for (text::Line& line : markup.lines) {
    for (text::Span& span : line.spans) {
      const auto own =
          !of_all && span.kind == text::Span::Kind::variable ? color(span.text) : of_all;
      span.style.color = own.value_or(span.style.color);
    }
  }
  return markup;
}

text::Markup Lineup::resolve(const text::Markup& markup) const {
  return text::with_values(colored(markup), [&](const std::string& name) { return display(name); });
}

}  // namespace signgate::device
