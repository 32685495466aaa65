#pragma once

#include <filesystem>

#include "base/bytes.hpp"
#include "config/section.hpp"

// No message from here repeats a secret.
namespace signgate::config {

/// The ways to give one: `name`, `name_file`, `name_env` and `name_credential`.
Keys secret_keys(const std::string& name, const std::string& what);

/// From one of those keys; empty if none is given.
std::string read_secret(const Section& section, const std::string& name,
                        const std::filesystem::path& folder);

/// If only the service could read the file, that is a deferred error; any other failure is an
/// error.
std::optional<Bytes> read_private_file(const std::filesystem::path& path, const Position& at,
                                       Diagnostics& diagnostics);

}  // namespace signgate::config
