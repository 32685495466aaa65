#pragma once

#include "sparkplug/payload.hpp"

// The single values inside an array or a data set.
namespace signgate::sparkplug {

bool has_elements(Type type);

/// `place` is what follows the metric's name: "[2]" in an array, "[0].Column" in a data set.
/// Nothing for null.
Result<std::optional<std::string>> element_of(ByteView packed, Type type, std::string_view place);

}  // namespace signgate::sparkplug
