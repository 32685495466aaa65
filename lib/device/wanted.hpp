#pragma once

#include <vector>

#include "config/device.hpp"
#include "device/variable.hpp"

namespace signgate::device {

struct Message {
  std::string name;
  std::optional<text::Markup> markup;  // none: it is in the sign already
  config::Priority priority = config::Priority::low;
  config::Condition when;
  bool active = false;
  std::uint64_t activated = 0;  // the revision at which it last came on
};

/// What a sign should show, whatever it holds at the moment.
class Wanted {
 public:
  explicit Wanted(const config::Device& config);

  const std::vector<Variable>& variables() const { return variables_; }
  /// The plant file's messages, and last the one of the `show` command.
  const std::vector<Message>& messages() const { return messages_; }
  std::size_t show_index() const { return messages_.size() - 1; }

  /// Rises when the set of active messages, or the text of `show`, changes.
  std::uint64_t revision() const { return revision_; }
  /// Rises when any variable's display changes.
  std::uint64_t value_revision() const { return value_revision_; }

  Result<> set_variable(std::size_t index, const Reading& reading, TimePoint now);
  Result<> set_condition(std::size_t message, const Reading& reading);
  void set_active(std::size_t message, bool active);
  void set_broker_lost(bool lost);

  /// Markup that names only this device's variables.
  Result<text::Markup> parse(std::string_view source) const;
  Result<> show(const std::string& source, config::Priority priority, TimePoint until);

  /// Ends what has gone stale or run out.
  void advance(TimePoint now);
  /// No later than the next such end.
  TimePoint due() const { return due_; }

  /// The highest priority among the active messages.
  std::optional<config::Priority> top_priority() const;
  /// The active messages of that priority, which take turns.
  std::vector<std::size_t> winners() const;

  /// The markup with the variables' present displays.
  text::Markup resolve(const text::Markup& markup) const;

  const std::string& show_source() const { return show_source_; }
  TimePoint show_until() const { return show_until_; }

 private:
  void variable_changed(std::size_t index);

  std::vector<Variable> variables_;
  std::vector<Message> messages_;
  std::vector<std::vector<std::size_t>> watchers_;  // for each variable, the messages that test it
  std::string show_source_;
  TimePoint show_until_ = never;
  TimePoint due_ = never;
  std::uint64_t revision_ = 1;
  std::uint64_t value_revision_ = 1;
};

}  // namespace signgate::device
