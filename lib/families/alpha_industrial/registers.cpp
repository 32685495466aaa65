#include "families/alpha_industrial/registers.hpp"

#include <cassert>

namespace signgate::alpha_industrial {

const Registers::Register& Registers::at(int number) const {
  static const Register unused;
  const Register* reg = find_in(registers_, number);
  return reg != nullptr ? *reg : unused;
}

void Registers::want(int number, Content content, bool with_previous) {
  assert(number >= 0 && number < variable_count);
  registers_[number].wanted = std::move(content);
  registers_[number].with_previous = with_previous;
}

bool Registers::is_right(int number) const {
  const Register& reg = at(number);
  return std::holds_alternative<std::monostate>(reg.wanted) || reg.wanted == reg.held;
}

bool Registers::all_are_right() const {
  return std::ranges::all_of(registers_, [&](const auto& it) { return is_right(it.first); });
}

bool Registers::is_current(int number, std::uint64_t since) const {
  const Register& reg = at(number);
  return is_right(number) ||
         (!std::holds_alternative<std::monostate>(reg.held) && reg.touched > since);
}

void Registers::forget_all() {
  for (auto& [number, reg] : registers_) reg.held = {};
}

void Registers::forget_unconfirmed() {
  for (auto& [number, reg] : registers_) {
    if (!reg.confirmed) reg.held = {};
  }
}

bool Registers::awaits_confirmation() const {
  return std::ranges::any_of(registers_, [](const auto& it) {
    const Register& reg = it.second;
    return std::holds_alternative<Word>(reg.held) && reg.held == reg.wanted && !reg.confirmed;
  });
}

Registers::Mask Registers::shared_with(const std::vector<Registers*>& others) const {
  Mask shared;
  for (int number = 0; number < variable_count && !others.empty(); ++number) {
    shared[number] = std::ranges::all_of(
        others, [&](const Registers* other) { return other->wanted(number) == wanted(number); });
  }
  // The digits of one number go together.
  for (int number = variable_count - 1; number > 0; --number)
    shared[number - 1] = shared[number - 1] && (shared[number] || !at(number).with_previous);
  for (int number = 1; number < variable_count; ++number)
    shared[number] = shared[number] && (shared[number - 1] || !at(number).with_previous);
  return shared;
}

Run Registers::run_including(int wanted_number, const Mask& shared, bool broadcast) const {
  std::array<Need, variable_count> needs{};
  for (int first = 0, end = 0; first < variable_count; first = end) {
    bool right = is_right(first);
    for (end = first + 1; end < variable_count && at(end).with_previous; ++end)
      right = right && is_right(end);
    for (int number = first; number < end; ++number) {
      if (!std::holds_alternative<Word>(at(number).wanted) || (broadcast && !shared[number]))
        continue;
      const bool needed = (longest_run_ == 1 ? !is_right(number) : !right) &&
                          shared[number] == shared[wanted_number];
      needs[number] = !needed           ? Need::none
                      : number == first ? Need::write
                                        : Need::write_with_previous;
    }
  }
  for (const Run& run : plan_writes(needs, longest_run_, acknowledged_ && !broadcast)) {
    if (wanted_number >= run.first && wanted_number < run.first + run.count) return run;
  }
  return {wanted_number, 1};
}

Step Registers::write_including(int number) {
  const std::vector<Registers*> others = peers_();
  const Mask shared = shared_with(others);
  // A sign that a broadcast has missed gets the value by itself, acknowledged.
  const bool broadcast =
      shared[number] && !at(number).missed &&
      std::ranges::any_of(others, [&](const Registers* other) { return !other->is_right(number); });
  const auto* text = std::get_if<std::string>(&wanted(number));
  const Run run = text != nullptr ? Run{number, 1} : run_including(number, shared, broadcast);
  std::vector<Content> contents;
  std::vector<Word> words;
  for (int next = run.first; next < run.first + run.count; ++next) {
    contents.push_back(wanted(next));
    if (text == nullptr) words.push_back(std::get<Word>(wanted(next)));
  }
  Requests::Done done = [this, run, contents, broadcast,
                         confirmed = acknowledged_ && !broadcast && text == nullptr] {
    written(run.first, contents, confirmed);
    for (Registers* other : broadcast ? peers_() : std::vector<Registers*>{})
      other->written(run.first, contents, false);
  };
  const Requests requests = broadcast ? requests_.to_all() : requests_;
  Step step = text != nullptr ? requests.write_text(number, *text, std::move(done))
                              : requests.write(run.first, words, std::move(done));
  if (broadcast) step.transaction.broadcast = false;  // the others learn of it through `done`
  return step;
}

std::optional<Step> Registers::write_oldest() {
  std::optional<int> oldest;
  for (const auto& [number, reg] : registers_) {
    if (!is_right(number) && (!oldest || reg.touched < at(*oldest).touched)) oldest = number;
  }
  return oldest ? std::optional(write_including(*oldest)) : std::nullopt;
}

void Registers::written(int first, const std::vector<Content>& contents, bool confirmed) {
  ++frames_;
  for (const Content& content : contents) {
    Register& reg = registers_[first++];
    reg.held = content;
    reg.confirmed = confirmed;
    reg.missed = false;
    reg.touched = frames_;
  }
}

std::optional<Step> Registers::read_back(std::function<void(bool, TimePoint)> judge) {
  // What was acknowledged since the last read-back needs none.
  const std::uint64_t since = std::exchange(last_read_back_, frames_);
  const auto worth_reading = [&](int number) {
    const Register& reg = at(number);
    return std::holds_alternative<Word>(reg.held) && reg.wanted == reg.held &&
           (reg.touched <= since || !reg.confirmed);
  };
  std::optional<int> oldest;
  const auto rank = [&](int number) { return std::pair(at(number).confirmed, at(number).touched); };
  for (const auto& [number, reg] : registers_) {
    if (worth_reading(number) && (!oldest || rank(number) < rank(*oldest))) oldest = number;
  }
  if (!oldest) return std::nullopt;
  constexpr int most_read = 8;
  int count = 1;
  for (int i = 1; i < most_read && *oldest + i < variable_count; ++i) {
    if (worth_reading(*oldest + i)) count = i + 1;
  }
  return requests_.read(*oldest, count,
                        [this, first = *oldest, judge = std::move(judge)](
                            const std::vector<Word>& values, TimePoint now) {
                          bool lost = false;
                          last_read_back_ = ++frames_;
                          for (std::size_t i = 0; i < values.size(); ++i) {
                            Register& reg = registers_[first + static_cast<int>(i)];
                            if (!std::holds_alternative<Word>(reg.held) || reg.wanted != reg.held)
                              continue;
                            lost = lost || (reg.confirmed && reg.held != Content(values[i]));
                            reg.missed = reg.held != Content(values[i]);
                            reg.held = values[i];
                            reg.confirmed = true;
                            reg.touched = frames_;
                          }
                          judge(!lost, now);
                        });
}

}  // namespace signgate::alpha_industrial
