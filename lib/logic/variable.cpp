#include "logic/variable.hpp"

#include "base/scalar.hpp"
#include "logic/spelling.hpp"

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

const std::string* label_for(const config::Variable& config, std::string_view value) {
  for (const auto& [key, label] : config.labels) {
    if (same_value(key, value)) return &label;
  }
  return nullptr;
}

}  // namespace

Aspect Variable::aspect() const {
  if (config_.bit) return Aspect::whole;
  return is_number() ? Aspect::number : Aspect::text;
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
  if (auto readable = signal.check(aspect(), "for words, give the variable 'type: text'");
      !readable)
    return readable;
  return compute(now).map([&] { notify(&Observer::value_taken); });
}

Result<> Variable::compute(TimePoint now) {
  const Signal* signal = newest(aspect());
  const Sample* sample = signal != nullptr ? signal->sample(aspect()) : nullptr;
  const bool is_new = sample != nullptr && (!has_value_ || sample->text != raw_);
  Result<> taken = is_new ? take(*sample) : Result<>();
  if (sample != nullptr && taken) updated_ = time_of(*sample);

  Serial spoiled = 0;
  // To a text, "None" is a word like any other; and so it is to a label of its own.
  const bool takes_any_word =
      aspect() == Aspect::text &&
      (config_.type == config::Variable::Type::text || label_for(config_, raw_) != nullptr);
  for (const Source* source : sources_) {
    if (source != nullptr)
      spoiled = std::max({spoiled, source->spoiled(), takes_any_word ? 0 : source->vacant()});
  }
  const bool is_stale = config_.stale_after && now >= updated_ + *config_.stale_after;
  const bool is_bad =
      spoiled >= (sample != nullptr ? sample->serial : 1) || (!taken && quality_ == Quality::bad);
  const Quality quality = is_bad        ? Quality::bad
                          : !has_value_ ? Quality::missing
                          : is_stale    ? Quality::stale
                                        : Quality::good;
  if (std::exchange(quality_, quality) != quality || (is_new && taken))
    notify(&Observer::value_changed);
  return taken;
}

Result<> Variable::take(const Sample& sample) {
  const std::string_view bit = config_.bit && sample.bit(*config_.bit) ? "1" : "0";
  const std::string_view value = config_.bit ? bit : sample.text;
  const Signal* numeric = newest(Aspect::number);
  const auto unscaled = config_.bit          ? as_number(bit)
                        : numeric != nullptr ? numeric->number.number
                                             : std::nullopt;
  if (is_number()) {
    const config::Scaling& scaling = config_.scaling;
    const double number = scaling.applied_to(unscaled.value());
    if (is_number_for_no_value(number))
      return fail(ErrorCode::bad_payload, "{} is too large for a sign", quote(sample.text));
    auto exact = exact_integer(value, scaling);
    text_ = exact ? std::move(*exact) : format_number(number, scaling.decimals);
    number_ = number;
  } else {
    // The last label would be a lie, so a value without one shows as it is.
    const std::string* label = label_for(config_, value);
    text_ = label != nullptr ? *label : config_.other_label.value_or(std::string(value));
    number_ = unscaled;
  }
  raw_ = sample.text;
  has_value_ = true;
  return {};
}

const Sample* Variable::last_whole() const {
  const Signal* signal = newest(Aspect::whole);
  return signal != nullptr ? signal->sample(Aspect::whole) : nullptr;
}

bool Variable::is_vacant() const { return quality_ == Quality::bad && is_word_for_no_value(raw_); }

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
