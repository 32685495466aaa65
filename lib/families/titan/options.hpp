#pragma once

#include "config/device.hpp"

namespace signgate::titan {

/// A Titan's own keys in the plant file.
struct Options {
  enum class ContactOrder { normal, reversed };

  std::optional<int> format;  // none: as the text needs
  bool colors = true;
  std::size_t longest_message = 240;
  std::optional<Duration> poll_contacts = 250ms;
  std::optional<Duration> scroll_step;
  int stored_writes_per_day = 200;
  int for_ever = 0;
  bool tilde = true;
  ContactOrder contact_order = ContactOrder::normal;

  config::Keys keys() {
    using namespace param;
    return {
        {format, integer("format", "the division into lines", 1, 8).or_word("auto")},
        {colors, boolean("colors", "false for a red-only sign")},
        {longest_message,
         integer("longest_message", "the most bytes of text that the sign takes", 20, 2000)},
        {poll_contacts,
         duration("poll_contacts", "how often the contacts are read", 20ms, 1s).or_word("off")},
        {scroll_step,
         duration("scroll_step", "the time in which the sign scrolls by one pixel", 5ms, 2s)},
        {stored_writes_per_day,
         integer("stored_writes_per_day", "how often the message store may be written", 0, 2000)},
        {for_ever, integer("for_ever", "the display time that stands for no limit", 0, 65535)},
        {tilde, boolean("tilde", "false shows a dash for each tilde")},
        {contact_order,
         choice("contact_order", "which bit of all contacts is contact0", {"normal", "reversed"})},
    };
  }
};

inline const Options& options_of(const config::Device& device) {
  return device.family_options.as<Options>();
}

}  // namespace signgate::titan
