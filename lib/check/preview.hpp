#pragma once

#include <map>

#include "device/driver.hpp"

namespace signgate::check {

struct Preview {
  text::Markup drawn;
  text::Panel panel;
  device::Driver::Footprint room;
  Words losses;
};

/// A message as a sign would draw it. A variable shows its sample, or else its present value.
Preview preview_of(const device::Driver& driver, const text::Markup& markup,
                   const std::map<std::string, std::string>& samples = {});

}  // namespace signgate::check
