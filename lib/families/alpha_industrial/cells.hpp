#pragma once

#include <array>
#include <variant>

#include "families/alpha_industrial/requests.hpp"
#include "families/alpha_industrial/write_plan.hpp"

namespace signgate::alpha_industrial {

/// The sign's hundred variables: what each should hold, what it does hold, and the frames between.
class Cells {
 public:
  using Content = std::variant<std::monostate, Word, std::string>;  // nothing, a number or a text

  Cells(const Model& model, int longest_run);

  /// `with_previous` ties it to the cell before, as digits of one number.
  void want(int number, Content content, bool with_previous = false);
  const Content& wanted(int number) const { return cells_.at(number).wanted; }
  const Content& held(int number) const { return cells_.at(number).held; }
  bool is_right(int number) const;
  bool is_confirmed(int number) const { return cells_.at(number).confirmed; }

  void forget(int number) { cells_.at(number).held = {}; }
  void forget_all();
  void forget_unconfirmed();

  /// The frame that sets this cell, and those near it that need it too.
  Step write_including(int number);
  /// The frame for the cell that has waited longest.
  std::optional<Step> write_oldest();

  /// Reads back the registers that have gone longest unwritten and unread. `on_loss` is called if
  /// one that had been acknowledged has lost its value.
  std::optional<Step> read_back(std::function<void()> on_loss);

 private:
  struct Cell {
    Content wanted;
    Content held;
    bool with_previous = false;
    bool confirmed = false;
    std::uint64_t touched = 0;  // the frame that last wrote or read it
  };

  std::vector<Run> plan() const;
  Step write(const Run& run);
  void written(int first, const std::vector<Word>& values, bool confirmed);

  Requests requests_;
  bool acknowledged_;
  int longest_run_;
  std::array<Cell, variable_count> cells_;
  std::uint64_t frames_ = 0;
  std::uint64_t last_read_back_ = 0;
};

}  // namespace signgate::alpha_industrial
