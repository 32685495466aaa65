#pragma once

#include <set>

#include "device/driver.hpp"

namespace signgate::check {

/// What signs make of the words that the plant file gives their variables.
class VariableCheck {
 public:
  /// Warns of the labels, placeholders and colours that it draws otherwise than they are written.
  void check(const device::Driver& driver, config::Diagnostics& diagnostics);

  /// The number of characters at which a message's values make it too wide, if that is ten or less.
  std::optional<std::size_t> too_wide_at(const config::Message& message,
                                         const device::Driver& driver);

 private:
  /// With the longest that each variable can show of its labels and of what `values_of` gives.
  text::Markup filled(const config::Message& message, const device::Driver& driver,
                      const std::function<Words(const config::Variable&)>& values_of);

  // A thousand signs may share a top-level variable's labels, so those are gone through once.
  std::set<std::tuple<const config::Variable*, std::string, text::Charset>> checked_labels_;
  std::map<std::pair<const config::Variable*, text::Charset>, std::string> longest_labels_;
};

}  // namespace signgate::check
