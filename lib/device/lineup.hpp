#pragma once

#include <memory>
#include <span>

#include "logic/logic.hpp"

namespace signgate::device {

/// One message that a sign is to have up.
struct Page {
  enum class Kind { message, notice, alarm };

  std::string id;
  std::shared_ptr<const text::Markup> markup;  // null: it is in the sign already
  config::Priority priority = config::Priority::low;
  Kind kind = Kind::message;
  /// Stays the same while the page is up, for a sign that keeps pages in slots or files. Each kind
  /// has its own places; a message's is its index in the plant file.
  std::size_t place = 0;
  std::optional<int> slot;    // of an alarm that is in the sign already
  std::uint64_t edition = 0;  // differs for each posting of a notice, and occurrence of an alarm

  /// At run time, so that the plant file does not have its words.
  bool is_posted() const { return kind != Kind::message; }
  /// It comes of `each`, but stands for an item or for many alarms, and so for no occurrence.
  bool is_of_list() const { return kind == Kind::alarm && edition == 0; }
  bool is_emergency() const { return priority == config::Priority::emergency; }
  bool operator==(const Page&) const = default;
};

/// Fails if the markup names a variable that is neither the sign's nor the plant's.
Result<> find_variables(const text::Markup& markup, const config::Device& device,
                        const std::function<bool(const std::string&)>& plant_has);

/// What a sign should show now, whatever it holds. It is all that a driver sees of the plant.
class Lineup {
 public:
  /// Empty, and with placeholders for all values, until a playlist fills it.
  explicit Lineup(const config::Device& config) : config_(config) {}

  /// The highest priority first. There are never more than the sign's capacity.
  const std::vector<Page>& pages() const { return pages_; }
  /// The pages of the highest priority, which take turns. The others wait behind them.
  std::span<const Page> winners() const;
  std::optional<config::Priority> top_priority() const;
  bool has_alarm() const { return top_priority() > config::Priority::low; }
  bool has_emergency() const { return top_priority() == config::Priority::emergency; }
  /// Whether all that is active, up or not, is the plant file's messages of low priority.
  bool is_routine() const { return is_routine_; }
  const Page* find(std::string_view id) const;

  /// Rises when the pages change, unless a sign that holds one text only goes on to the next.
  std::uint64_t revision() const { return revision_; }
  /// Rises when any variable's display changes.
  std::uint64_t value_revision() const { return value_revision_; }

  /// In percent, and full for an emergency. Nothing unless the plant file gives one.
  std::optional<int> brightness() const;

  // By their place in the device's entry.
  const logic::Variable& variable(std::size_t index) const { return *variables_.at(index); }
  bool is_good(std::size_t variable) const;
  const std::string& display(std::size_t variable) const;
  // By name, also those that only a posted page shows.
  bool knows(const std::string& name) const;
  std::string display(const std::string& name) const;

  /// Markup that names only variables that this sign may use.
  Result<text::Markup> parse(std::string_view source) const;
  /// Of its band or its label; nothing where the message's own holds.
  std::optional<text::Color> color(const std::string& name) const;
  /// The markup with its variables in those colours. Where a message has only one, the first wins.
  text::Markup colored(text::Markup markup) const;
  /// The same with the variables' present displays in their place.
  text::Markup resolve(const text::Markup& markup) const;

 private:
  friend class Playlist;

  logic::Variable* plant_variable(const std::string& name) const;

  const config::Device& config_;
  const logic::Logic* logic_ = nullptr;
  std::vector<logic::Variable*> variables_;
  std::map<std::string, std::string> alarm_values_;  // such as each one's age
  std::vector<Page> pages_;
  bool is_routine_ = true;
  bool has_one_color_ = false;
  std::uint64_t revision_ = 1;
  std::uint64_t value_revision_ = 1;
};

}  // namespace signgate::device
