#pragma once

#include "config/device.hpp"
#include "config/section.hpp"
#include "config/variable_scope.hpp"

// Readers for what a device is made of. Each reports what is wrong and returns what it can.
namespace signgate::config {

Message read_message(const Node::Entry& entry, VariableScope& variables);
Point read_point(const Node::Entry& entry, Diagnostics& diagnostics);
Binding read_binding(const NodePtr& node, Diagnostics& diagnostics);

}  // namespace signgate::config
