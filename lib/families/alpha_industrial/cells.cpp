#include "families/alpha_industrial/cells.hpp"

namespace signgate::alpha_industrial {

Cells::Cells(const Model& model, int longest_run)
    : requests_(model),
      acknowledged_(model.acknowledges()),
      longest_run_(model.control ? 1 : longest_run) {}

void Cells::want(int number, Content content, bool with_previous) {
  cells_.at(number).wanted = std::move(content);
  cells_[number].with_previous = with_previous;
}

bool Cells::is_right(int number) const {
  const Cell& cell = cells_.at(number);
  return std::holds_alternative<std::monostate>(cell.wanted) || cell.wanted == cell.held;
}

void Cells::forget_all() {
  for (Cell& cell : cells_) cell.held = {};
}

void Cells::forget_unconfirmed() {
  for (Cell& cell : cells_) {
    if (!cell.confirmed) cell.held = {};
  }
}

std::vector<Run> Cells::plan() const {
  std::array<Need, variable_count> needs{};
  for (int first = 0, end = 0; first < variable_count; first = end) {
    bool right = is_right(first);
    for (end = first + 1; end < variable_count && cells_[end].with_previous; ++end)
      right = right && is_right(end);
    for (int number = first; number < end; ++number) {
      if (!std::holds_alternative<Word>(cells_[number].wanted)) continue;
      const bool needed = longest_run_ == 1 ? !is_right(number) : !right;
      needs[number] = !needed           ? Need::none
                      : number == first ? Need::write
                                        : Need::write_with_previous;
    }
  }
  return plan_writes(needs, longest_run_, acknowledged_);
}

Step Cells::write_including(int number) {
  if (const auto* text = std::get_if<std::string>(&cells_.at(number).wanted)) {
    return requests_.write_text(number, *text, [this, number, text = *text] {
      Cell& cell = cells_[number];
      cell.held = text;
      cell.confirmed = false;
      cell.touched = ++frames_;
    });
  }
  for (const Run& run : plan()) {
    if (number >= run.first && number < run.first + run.count) return write(run);
  }
  return write({number, 1});
}

std::optional<Step> Cells::write_oldest() {
  std::optional<int> oldest;
  for (int number = 0; number < variable_count; ++number) {
    if (!is_right(number) && (!oldest || cells_[number].touched < cells_[*oldest].touched))
      oldest = number;
  }
  return oldest ? std::optional(write_including(*oldest)) : std::nullopt;
}

Step Cells::write(const Run& run) {
  std::vector<Word> values;
  values.reserve(run.count);
  for (int i = 0; i < run.count; ++i)
    values.push_back(std::get<Word>(cells_[run.first + i].wanted));
  return requests_.write(run.first, values,
                         [this, run, values] { written(run.first, values, acknowledged_); });
}

void Cells::written(int first, const std::vector<Word>& values, bool confirmed) {
  ++frames_;
  for (const Word value : values) {
    Cell& cell = cells_.at(first++);
    cell.held = value;
    cell.confirmed = confirmed;
    cell.touched = frames_;
  }
}

std::optional<Step> Cells::read_back(std::function<void()> on_loss) {
  // What was acknowledged since the last read-back needs none.
  const std::uint64_t since = std::exchange(last_read_back_, frames_);
  const auto worth_reading = [&](int number) {
    const Cell& cell = cells_[number];
    return std::holds_alternative<Word>(cell.held) && cell.wanted == cell.held &&
           (cell.touched <= since || !cell.confirmed);
  };
  std::optional<int> oldest;
  for (int number = 0; number < variable_count; ++number) {
    if (worth_reading(number) && (!oldest || cells_[number].touched < cells_[*oldest].touched))
      oldest = number;
  }
  if (!oldest) return std::nullopt;
  constexpr int most_read = 8;
  int count = 1;
  for (int i = 1; i < most_read && *oldest + i < variable_count; ++i) {
    if (worth_reading(*oldest + i)) count = i + 1;
  }
  return requests_.read(
      *oldest, count,
      [this, first = *oldest, on_loss = std::move(on_loss)](const std::vector<Word>& values,
                                                            TimePoint) {
        bool lost = false;
        last_read_back_ = ++frames_;
        for (std::size_t i = 0; i < values.size(); ++i) {
          Cell& cell = cells_[first + i];
          if (!std::holds_alternative<Word>(cell.held) || cell.wanted != cell.held) continue;
          lost = lost || (cell.confirmed && cell.held != Content(values[i]));
          cell.held = values[i];
          cell.confirmed = true;
          cell.touched = frames_;
        }
        if (lost) on_loss();
        return Json();
      });
}

}  // namespace signgate::alpha_industrial
