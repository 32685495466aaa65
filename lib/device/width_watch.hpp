#pragma once

#include "device/driver.hpp"

namespace signgate::device {

/// Notices when live values make a page too wide for its sign, which `check` cannot know.
class WidthWatch {
 public:
  /// One error for each page that has become so since the last look.
  std::vector<Error> look(const Driver& driver);

 private:
  struct Seen {
    std::size_t shapes = 0;  // a hash of its values, in which all digits are alike
    bool is_too_wide = false;
  };

  std::pair<std::uint64_t, std::uint64_t> revisions_;
  std::map<std::string, Seen> pages_;
};

/// Rises when a line is too wide, whatever the sign does about that.
std::size_t loss_count(const text::Markup& markup, const Driver& driver);

}  // namespace signgate::device
