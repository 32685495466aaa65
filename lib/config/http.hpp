#pragma once

#include <filesystem>

#include "base/host_port.hpp"
#include "config/key.hpp"
#include "config/users.hpp"

namespace signgate::config {

/// The console: where it listens, and who may use it.
struct Http {
  struct Tls {
    Position at;
    Bytes chain;
    Bytes key;

    static Keys keys();
  };

  HostPort listen;
  std::string token;
  std::optional<bool> is_public;  // whether anyone may read; if not said, those on this computer
  Words hosts;                    // names by which it may be reached, besides its addresses
  std::filesystem::path users_file;
  Users users;              // as that was when the plant file was read
  std::string user_header;  // in lower case
  Role proxy_role = Role::viewer;
  std::optional<Tls> tls;

  Keys keys();
  /// Without any it is read-only.
  bool has_sign_in() const { return !token.empty() || !users_file.empty() || !user_header.empty(); }
};

std::optional<Http> read_http(const NodePtr& node, const std::filesystem::path& folder,
                              const std::string& host_name, Diagnostics& diagnostics);

}  // namespace signgate::config
