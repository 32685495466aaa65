#include "families/alpha_industrial/cells.hpp"

namespace signgate::alpha_industrial {

Cells::Cells(const Model& model, int longest_run, Company company)
    : requests_(model),
      acknowledged_(model.acknowledges()),
      longest_run_(longest_run),
      company_(std::move(company)) {}

void Cells::want(int number, Content content, bool with_previous) {
  cells_.at(number).wanted = std::move(content);
  cells_[number].with_previous = with_previous;
}

bool Cells::is_right(int number) const {
  const Cell& cell = cells_.at(number);
  return std::holds_alternative<std::monostate>(cell.wanted) || cell.wanted == cell.held;
}

bool Cells::all_are_right() const {
  for (int number = 0; number < variable_count; ++number) {
    if (!is_right(number)) return false;
  }
  return true;
}

bool Cells::is_current(int number, std::uint64_t since) const {
  const Cell& cell = cells_.at(number);
  return is_right(number) ||
         (!std::holds_alternative<std::monostate>(cell.held) && cell.touched > since);
}

void Cells::forget_all() {
  for (Cell& cell : cells_) cell.held = {};
}

void Cells::forget_unconfirmed() {
  for (Cell& cell : cells_) {
    if (!cell.confirmed) cell.held = {};
  }
}

bool Cells::awaits_confirmation() const {
  return std::any_of(cells_.begin(), cells_.end(), [](const Cell& cell) {
    return std::holds_alternative<Word>(cell.held) && cell.held == cell.wanted && !cell.confirmed;
  });
}

Cells::Mask Cells::shared_with(const std::vector<Cells*>& others) const {
  Mask shared;
  for (int number = 0; number < variable_count && !others.empty(); ++number) {
    shared[number] = std::all_of(others.begin(), others.end(), [&](const Cells* other) {
      return other->wanted(number) == wanted(number);
    });
  }
  // The digits of one number go together.
  for (int number = variable_count - 1; number > 0; --number)
    shared[number - 1] = shared[number - 1] && (shared[number] || !cells_[number].with_previous);
  for (int number = 1; number < variable_count; ++number)
    shared[number] = shared[number] && (shared[number - 1] || !cells_[number].with_previous);
  return shared;
}

Run Cells::run_including(int wanted_number, const Mask& shared, bool broadcast) const {
  std::array<Need, variable_count> needs{};
  for (int first = 0, end = 0; first < variable_count; first = end) {
    bool right = is_right(first);
    for (end = first + 1; end < variable_count && cells_[end].with_previous; ++end)
      right = right && is_right(end);
    for (int number = first; number < end; ++number) {
      if (!std::holds_alternative<Word>(cells_[number].wanted) || (broadcast && !shared[number]))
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

Step Cells::write_including(int number) {
  const std::vector<Cells*> others = company_();
  const Mask shared = shared_with(others);
  // A sign that a broadcast has missed gets the value by itself, acknowledged.
  const bool broadcast = shared[number] && !cells_[number].missed &&
                         std::any_of(others.begin(), others.end(),
                                     [&](const Cells* other) { return !other->is_right(number); });
  const auto* text = std::get_if<std::string>(&wanted(number));
  const Run run = text != nullptr ? Run{number, 1} : run_including(number, shared, broadcast);
  std::vector<Content> contents;
  std::vector<Word> words;
  for (int at = run.first; at < run.first + run.count; ++at) {
    contents.push_back(wanted(at));
    if (text == nullptr) words.push_back(std::get<Word>(wanted(at)));
  }
  Requests::Done done = [this, run, contents, broadcast,
                         confirmed = acknowledged_ && !broadcast && text == nullptr] {
    written(run.first, contents, confirmed);
    for (Cells* other : broadcast ? company_() : std::vector<Cells*>{})
      other->written(run.first, contents, false);
  };
  const Requests requests = broadcast ? requests_.to_all() : requests_;
  Step step = text != nullptr ? requests.write_text(number, *text, std::move(done))
                              : requests.write(run.first, words, std::move(done));
  if (broadcast) step.transaction.broadcast = false;  // the others learn of it through `done`
  return step;
}

std::optional<Step> Cells::write_oldest() {
  std::optional<int> oldest;
  for (int number = 0; number < variable_count; ++number) {
    if (!is_right(number) && (!oldest || cells_[number].touched < cells_[*oldest].touched))
      oldest = number;
  }
  return oldest ? std::optional(write_including(*oldest)) : std::nullopt;
}

void Cells::written(int first, const std::vector<Content>& contents, bool confirmed) {
  ++frames_;
  for (const Content& content : contents) {
    Cell& cell = cells_.at(first++);
    cell.held = content;
    cell.confirmed = confirmed;
    cell.missed = false;
    cell.touched = frames_;
  }
}

std::optional<Step> Cells::read_back(std::function<void(bool, TimePoint)> judge) {
  // What was acknowledged since the last read-back needs none.
  const std::uint64_t since = std::exchange(last_read_back_, frames_);
  const auto worth_reading = [&](int number) {
    const Cell& cell = cells_[number];
    return std::holds_alternative<Word>(cell.held) && cell.wanted == cell.held &&
           (cell.touched <= since || !cell.confirmed);
  };
  std::optional<int> oldest;
  for (int number = 0; number < variable_count; ++number) {
    const auto rank = [&](int at) { return std::pair(cells_[at].confirmed, cells_[at].touched); };
    if (worth_reading(number) && (!oldest || rank(number) < rank(*oldest))) oldest = number;
  }
  if (!oldest) return std::nullopt;
  constexpr int most_read = 8;
  int count = 1;
  for (int i = 1; i < most_read && *oldest + i < variable_count; ++i) {
    if (worth_reading(*oldest + i)) count = i + 1;
  }
  return requests_.read(
      *oldest, count,
      [this, first = *oldest, judge = std::move(judge)](const std::vector<Word>& values,
                                                        TimePoint now) {
        bool lost = false;
        last_read_back_ = ++frames_;
        for (std::size_t i = 0; i < values.size(); ++i) {
          Cell& cell = cells_[first + i];
          if (!std::holds_alternative<Word>(cell.held) || cell.wanted != cell.held) continue;
          lost = lost || (cell.confirmed && cell.held != Content(values[i]));
          cell.missed = cell.held != Content(values[i]);
          cell.held = values[i];
          cell.confirmed = true;
          cell.touched = frames_;
        }
        judge(!lost, now);
        return Json();
      });
}

}  // namespace signgate::alpha_industrial
