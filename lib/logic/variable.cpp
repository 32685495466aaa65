#include "logic/variable.hpp"

#include "base/scalar.hpp"

namespace signgate::logic {
namespace {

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

Result<> too_large(const Sample& sample) {
  return fail(ErrorCode::bad_payload, "{} is too large for a sign", quote(sample.text));
}

std::string label_for(const config::Variable& config, std::string_view value) {
  for (const auto& [key, label] : config.labels) {
    if (same_value(key, value)) return label;
  }
  // The last label would be a lie, so a value without one shows as it is.
  return config.other_label.value_or(std::string(value));
}

}  // namespace

Aspect Variable::aspect() const {
  return config_.type == config::Variable::Type::number ? Aspect::figure : Aspect::text;
}

const Signal* Variable::newest(Aspect aspect) const {
  const Signal* newest = nullptr;
  for (const Source* source : sources_) {
    const Signal* signal = source != nullptr ? source->newest(aspect) : nullptr;
    if (signal != nullptr &&
        (newest == nullptr || signal->sample(aspect)->serial > newest->sample(aspect)->serial))
      newest = signal;
  }
  return newest;
}

/// A replay of the value that it had by the other way does not make it fresh.
TimePoint Variable::time_of(const Sample& sample) const {
  TimePoint at = sample.at;
  if (sample.origin != Origin::retained) return at;
  for (const Source* source : sources_) {
    const Signal* signal = source != nullptr ? source->newest(aspect()) : nullptr;
    const Sample* other = signal != nullptr ? signal->sample(aspect()) : nullptr;
    if (other != nullptr && other->text == sample.text) at = std::min(at, other->at);
  }
  return at;
}

Result<> Variable::follow(const Signal& signal, TimePoint now) {
  const bool needs_figure = aspect() == Aspect::figure && signal.text.serial > signal.spoiled;
  if (needs_figure && !is_figure(signal.text.number.value_or(0))) return too_large(signal.text);
  if (needs_figure && !signal.text.number) {
    return fail(ErrorCode::bad_payload, "{} is not a number; {}", quote(signal.text.text),
                signal.text.text.starts_with('{') ? "give a 'path' to the value"
                                                  : "for words, give the variable 'type: text'");
  }
  return compute(now).map([&] { notify(&Observer::value_taken); });
}

Result<> Variable::compute(TimePoint now) {
  const Signal* signal = newest(aspect());
  const Sample* sample = signal != nullptr ? signal->sample(aspect()) : nullptr;
  const bool is_new = sample != nullptr && (!has_value_ || sample->text != raw_);
  Result<> taken = is_new ? take(*sample) : Result<>();
  if (sample != nullptr && taken) updated_ = time_of(*sample);

  Serial spoiled = 0;
  for (const Source* source : sources_)
    spoiled = std::max(spoiled, source != nullptr ? source->spoiled() : 0);
  const bool is_stale = config_.stale_after && now >= updated_ + *config_.stale_after;
  const bool is_bad =
      spoiled > (sample != nullptr ? sample->serial : 0) || (!taken && quality_ == Quality::bad);
  const Quality quality = is_bad        ? Quality::bad
                          : !has_value_ ? Quality::missing
                          : is_stale    ? Quality::stale
                                        : Quality::good;
  if (std::exchange(quality_, quality) != quality || (is_new && taken))
    notify(&Observer::value_changed);
  return taken;
}

Result<> Variable::take(const Sample& sample) {
  if (aspect() == Aspect::figure) {
    const config::Scaling& scaling = config_.scaling;
    const double number = *sample.number * scaling.scale + scaling.offset;
    if (!is_figure(number)) return too_large(sample);
    auto exact = exact_integer(sample.text, scaling);
    text_ = exact ? std::move(*exact) : format_number(number, scaling.decimals);
    number_ = number;
  } else {
    text_ = config_.type == config::Variable::Type::labels ? label_for(config_, sample.text)
                                                           : sample.text;
    const Signal* numeric = newest(Aspect::number);
    number_ = numeric != nullptr ? numeric->number.number : std::nullopt;
  }
  raw_ = sample.text;
  has_value_ = true;
  return {};
}

TimePoint Variable::stale_at() const {
  return good() && config_.stale_after ? updated_ + *config_.stale_after : never;
}

bool Variable::is_verified() const {
  const Signal* signal = good() ? newest(aspect()) : nullptr;
  return signal != nullptr && signal->vouches_for(*signal->sample(aspect()));
}

void Variable::append_json(std::string& json, const std::string& placeholder) const {
  constexpr std::array qualities{"missing", "good", "stale", "bad"};
  json.append(R"({"quality":")").append(qualities.at(static_cast<std::size_t>(quality_)));
  append_quoted(json += R"(","text":)", good() ? text_ : placeholder);
  json += R"(,"value":)";
  if (good() && aspect() == Aspect::text) {
    append_quoted(json, raw_);
  } else {
    json += good() ? format_number(*number_) : "null";
  }
  json += '}';
}

}  // namespace signgate::logic
