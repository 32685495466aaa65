#pragma once

#include "config/node.hpp"
#include "config/variable.hpp"

namespace signgate::config {

void read_labels(const Node& labels, Variable& variable, Diagnostics& diagnostics);
/// After the labels.
void read_colors(const Node& colors, Variable& variable, Diagnostics& diagnostics);

}  // namespace signgate::config
