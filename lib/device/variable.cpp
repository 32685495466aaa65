#include "device/variable.hpp"

#include <cmath>

#include "base/scalar.hpp"

namespace signgate::device {
namespace {

constexpr std::size_t longest_text = 1024;

/// Serial numbers and totals can have more digits than a double keeps.
std::optional<std::string> exact_integer(std::string_view text, const config::Scaling& scaling) {
  if (text.size() <= 15 || scaling.scale != 1 || scaling.offset != 0 ||
      scaling.decimals.value_or(0) > 0)
    return std::nullopt;
  const std::string_view digits = text.substr(text.starts_with('-') ? 1 : 0);
  if (digits.starts_with('0') || digits.find_first_not_of("0123456789") != std::string_view::npos)
    return std::nullopt;
  return std::string(text);
}

std::string label_for(const config::Variable& config, std::string_view value) {
  for (const auto& [key, label] : config.labels) {
    if (same_value(key, value)) return label;
  }
  // The last label would be a lie, so a value without one shows as it is.
  return config.other_label.value_or(std::string(value));
}

}  // namespace

Result<> Variable::set(const Reading& reading, TimePoint now) {
  if (!reading.good) {
    quality_ = Quality::bad;
    return {};
  }
  const std::string_view text = trim(reading.text);
  if (reading.replayed && quality_ != Quality::bad && quality_ != Quality::missing && text == raw_)
    return {};
  if (text.size() > longest_text)
    return fail(ErrorCode::too_long, "a value takes at most {} bytes", longest_text);

  std::optional<double> number = as_number(text);
  if (config_->type == config::Variable::Type::number) {
    if (!number) {
      return fail(ErrorCode::bad_payload, "{} is not a number; {}", quote(text),
                  text.starts_with('{') ? "give a 'path' to the value"
                                        : "for words, give the variable 'type: text'");
    }
    const config::Scaling& scaling = config_->scaling;
    number = *number * scaling.scale + scaling.offset;
    if (!(std::abs(*number) < 1e21))
      return fail(ErrorCode::bad_payload, "{} is too large for a sign", quote(text));
    display_ = exact_integer(text, scaling).value_or(format_number(*number, scaling.decimals));
  } else {
    display_ = config_->type == config::Variable::Type::labels ? label_for(*config_, text)
                                                               : std::string(text);
  }
  raw_ = text;
  number_ = number;
  quality_ = Quality::good;
  updated_ = now;
  return {};
}

TimePoint Variable::stale_at() const {
  return good() && config_->stale_after ? updated_ + *config_->stale_after : never;
}

bool Variable::expire(TimePoint now) {
  if (now < stale_at()) return false;
  quality_ = Quality::stale;
  return true;
}

Json Variable::to_json() const {
  constexpr std::array qualities{"missing", "good", "stale", "bad"};
  Json value;
  if (good())
    value = config_->type == config::Variable::Type::number ? Json::parse(format_number(*number_))
                                                            : Json(raw_);
  return {{"value", value},
          {"text", display()},
          {"quality", qualities.at(static_cast<std::size_t>(quality_))}};
}

}  // namespace signgate::device
