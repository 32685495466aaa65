#pragma once

#include <filesystem>

#include "base/bytes.hpp"
#include "config/section.hpp"

// No message from here repeats a secret.
namespace signgate::config {

/// From one of the keys of keys::secret(name); empty if none is given.
std::string read_secret(const Section& section, const std::string& name,
                        const std::filesystem::path& folder);

/// A file that only the service may be able to read: that is a lack, and any other failure an
/// error.
std::optional<Bytes> read_private_file(const std::filesystem::path& path, const Position& at,
                                       Diagnostics& diagnostics);

}  // namespace signgate::config
