#pragma once

#include "families/alpha_industrial/library.hpp"

namespace signgate::alpha_industrial {

/// All that one sign is believed to hold.
struct Holdings {
  Holdings(const device::Context& context, Model& model, const Layout& layout,
           Cells::Company company);

  Cells cells;
  Values values;
  Queue queue;
  Library library;
};

}  // namespace signgate::alpha_industrial
