#pragma once

#include "device/command.hpp"

namespace signgate::device {

/// `show`, `hide` and `notices`.
Commands notice_commands();

/// The list that `notices` gives.
Json notices_of(const Playlist& playlist, WallTime wall, TimePoint now);

}  // namespace signgate::device
