#include "logic/condition.hpp"

#include "base/scalar.hpp"

namespace signgate::logic {

Condition::Condition(const config::Condition& config, const Source& source)
    : config_(config), source_(&source), equals_number_(as_number(config.equals.value_or(""))) {}

Condition::Condition(const config::Condition& config, const Variable& variable)
    : config_(config),
      variable_(&variable),
      equals_number_(as_number(config.equals.value_or(""))) {}

Aspect Condition::aspect() const {
  if (config_.bit) return Aspect::whole;
  // Beside other words, "None" is as likely to say that all is well.
  return !config_.equals ? Aspect::number : equals_number_ ? Aspect::value : Aspect::text;
}

bool Condition::passes_with_bit(bool bit) const {
  return config_.equals ? equals_number_ == (bit ? 1 : 0) : bit;
}

bool Condition::passes(double number) const {
  if (!config_.above && !config_.below) return number != 0;
  return (!config_.above || number > *config_.above) && (!config_.below || number < *config_.below);
}

bool Condition::equals(const std::string& text, std::optional<double> number) const {
  return equals_number_ ? equals_number_ == number : same_value(*config_.equals, text);
}

std::optional<bool> Condition::test(const Variable& variable) const {
  if (config_.missing) return !variable.good();
  if (!variable.has_value()) return std::nullopt;
  if (config_.bit) {
    const Sample* word = variable.last_whole();
    return word != nullptr ? std::optional(passes_with_bit(word->bit(*config_.bit))) : std::nullopt;
  }
  const bool is_number = variable.config().type == config::Variable::Type::number;
  // To fifteen digits, so that 241 scaled by 0.1 is 24.1 and no more.
  const auto number =
      is_number ? read_number(format_number(*variable.number())) : variable.number();
  // What a number or a bit arrived as says nothing more.
  const bool has_words = !is_number && !variable.config().bit;
  if (config_.equals) {
    return equals(variable.text(), as_number(variable.text())) ||
           equals(variable.raw(), has_words ? as_number(variable.raw()) : number);
  }
  if (has_words && !config_.above && !config_.below && !as_number(variable.raw()) &&
      !variable.is_vacant())
    return !variable.raw().empty();
  return number ? std::optional(passes(*number)) : std::nullopt;
}

bool Condition::compute() {
  if (variable_ != nullptr) {
    const auto truth = test(*variable_);
    return settle(truth, config_.missing || (truth && variable_->is_verified()));
  }
  for (const auto& entry : source_->signals()) {
    if (holds_on(entry.second)) file(entry.second);
  }
  return conclude();
}

bool Condition::follow(const Signal& signal) {
  const bool turned = file(signal);
  conclude();
  return turned;
}

bool Condition::holds_on(const Signal& signal) const {
  const Sample* sample = signal.withdrawn ? nullptr : signal.sample(aspect());
  if (sample == nullptr) return false;
  if (config_.bit) return passes_with_bit(sample->bit(*config_.bit));
  return config_.equals ? equals(sample->text, sample->number) : passes(*sample->number);
}

bool Condition::file(const Signal& signal) {
  const auto before = true_on_.extract(&signal);
  if (before && before.mapped()) --true_for_certain_;
  if (!holds_on(signal)) return !before.empty();
  if ((true_on_[&signal] = signal.vouches_for(*signal.sample(aspect())))) ++true_for_certain_;
  return before.empty();
}

void Condition::review() {
  if (variable_ != nullptr) return void(compute());
  true_for_certain_ = 0;
  for (auto& [signal, certain] : true_on_) {
    certain = signal->vouches_for(*signal->sample(aspect()));
    true_for_certain_ += certain ? 1 : 0;
  }
  conclude();
}

bool Condition::conclude() {
  if (source_->newest(aspect()) == nullptr) return settle(std::nullopt, false);
  // One topic that is true for certain settles it, whatever the others may have said.
  return settle(!true_on_.empty(), true_for_certain_ > 0 || source_->is_verified(aspect()));
}

bool Condition::settle(std::optional<bool> truth, bool verified) {
  const bool turned = std::exchange(truth_, truth) != truth;
  if (std::exchange(verified_, verified) != verified || turned)
    notify(&Observer::condition_changed);
  return turned;
}

Result<> Condition::check(const Signal& signal) const {
  return signal.check(aspect(), "it is neither true nor false either, so match it with 'equals'");
}

Words Condition::topics(std::size_t most) const {
  Words names;
  for (auto at = true_on_.begin(); at != true_on_.end() && names.size() < most; ++at)
    names.push_back(at->first->name);
  std::sort(names.begin(), names.end());
  return names;
}

}  // namespace signgate::logic
