#include "device/wanted.hpp"

#include "base/scalar.hpp"
#include "text/markup_parser.hpp"

namespace signgate::device {
namespace {

using When = config::Condition::Kind;

Result<bool> test(const config::Condition& when, std::string_view text) {
  if (when.equals) return same_value(*when.equals, text);
  const auto number = as_number(text);
  if (!number) {
    return fail(
        ErrorCode::bad_payload, "{} is not {}", quote(trim(text)),
        when.above || when.below ? "a number" : "true or false; to match a word, use 'equals'");
  }
  if (!when.above && !when.below) return *number != 0;
  return (!when.above || *number > *when.above) && (!when.below || *number < *when.below);
}

/// Nothing while the value is not known: an alarm does not end because its source went quiet.
std::optional<bool> test(const config::Condition& when, const Variable& variable) {
  if (when.missing) return !variable.good();
  if (!variable.good()) return std::nullopt;
  if (when.equals && same_value(*when.equals, variable.display())) return true;
  const bool is_number = variable.config().type == config::Variable::Type::number;
  const auto result = test(when, is_number ? format_number(*variable.number()) : variable.raw());
  if (result) return *result;
  return when.above || when.below ? std::nullopt : std::optional(!variable.raw().empty());
}

}  // namespace

Wanted::Wanted(const config::Device& config)
    : variables_(config.variables.begin(), config.variables.end()),
      watchers_(config.variables.size()) {
  for (const config::Message& message : config.messages) {
    if (message.when.kind == When::variable)
      watchers_.at(message.when.variable).push_back(messages_.size());
    messages_.push_back({message.name, message.markup, message.priority, message.when,
                         message.when.kind == When::always || message.when.missing});
  }
  messages_.push_back({"show", text::Markup{}, config::Priority::high, {When::manual}});
}

Result<> Wanted::set_variable(std::size_t index, const Reading& reading, TimePoint now) {
  Variable& variable = variables_.at(index);
  const std::string display = variable.display();
  const auto quality = variable.quality();
  if (auto set = variable.set(reading, now); !set) return set;
  if (variable.display() != display || variable.quality() != quality) ++value_revision_;
  due_ = std::min(due_, variable.stale_at());
  variable_changed(index);
  return {};
}

void Wanted::variable_changed(std::size_t index) {
  for (const std::size_t message : watchers_[index]) {
    if (const auto active = test(messages_[message].when, variables_[index]))
      set_active(message, *active);
  }
}

Result<> Wanted::set_condition(std::size_t message, const Reading& reading) {
  if (!reading.good) return {};
  const auto active = test(messages_.at(message).when, reading.text);
  if (!active) return fail(active.error());
  set_active(message, *active);
  return {};
}

void Wanted::set_active(std::size_t message, bool active) {
  if (std::exchange(messages_.at(message).active, active) == active) return;
  ++revision_;
  if (active) messages_[message].activated = revision_;
}

void Wanted::set_broker_lost(bool lost) {
  for (std::size_t index = 0; index < messages_.size(); ++index) {
    if (messages_[index].when.kind == When::broker_lost) set_active(index, lost);
  }
}

Result<text::Markup> Wanted::parse(std::string_view source) const {
  auto markup = text::parse_markup(source);
  if (!markup) return markup;
  Words known;
  for (const Variable& variable : variables_) known.push_back(variable.config().name);
  for (const std::string& name : text::variables_in(*markup)) {
    if (!contains(known, name)) {
      return fail(ErrorCode::bad_argument, "unknown variable {}; {}", quote(name),
                  suggest(name, known));
    }
  }
  return markup;
}

Result<> Wanted::show(const std::string& source, config::Priority priority, TimePoint until) {
  auto markup = parse(source);
  if (!markup) return fail(markup.error());
  Message& message = messages_.back();
  message.markup = std::move(*markup);
  message.priority = priority;
  message.active = true;
  message.activated = ++revision_;
  show_source_ = source;
  show_until_ = until;
  due_ = std::min(due_, until);
  return {};
}

void Wanted::advance(TimePoint now) {
  if (now < due_) return;
  if (now >= show_until_) {
    set_active(show_index(), false);
    show_until_ = never;
  }
  due_ = show_until_;
  for (std::size_t index = 0; index < variables_.size(); ++index) {
    if (variables_[index].expire(now)) {
      ++value_revision_;
      variable_changed(index);
    }
    due_ = std::min(due_, variables_[index].stale_at());
  }
}

std::optional<config::Priority> Wanted::top_priority() const {
  std::optional<config::Priority> top;
  for (const Message& message : messages_) {
    if (message.active && message.priority > top) top = message.priority;
  }
  return top;
}

std::vector<std::size_t> Wanted::winners() const {
  const auto top = top_priority();
  std::vector<std::size_t> winners;
  for (std::size_t index = 0; index < messages_.size(); ++index) {
    if (messages_[index].active && messages_[index].priority == top) winners.push_back(index);
  }
  return winners;
}

text::Markup Wanted::resolve(const text::Markup& markup) const {
  return text::with_values(markup, [&](const std::string& name) {
    for (const Variable& variable : variables_) {
      if (variable.config().name == name) return variable.display();
    }
    return std::string("?");
  });
}

}  // namespace signgate::device
