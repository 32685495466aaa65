#pragma once

#include <map>
#include <string>
#include <string_view>

namespace signgate::cli {

/// The files in daemon/console, which the build embeds.
std::map<std::string, std::string_view> console_assets();

}  // namespace signgate::cli
