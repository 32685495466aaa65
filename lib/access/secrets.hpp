#pragma once

#include "base/bytes.hpp"
#include "base/error.hpp"

namespace signgate::access {

/// With libxcrypt's yescrypt, and a new salt. Blocks. Fails for one that is too short or too long.
Result<std::string> hash_password(std::string_view password);
/// Blocks. Without a hash it takes as long, and is false.
bool is_password_of(const std::string& hash, std::string_view password);

/// 256 random bits, in hex.
std::string random_secret();
/// SHA-256, in hex. No two lists of parts give the same input.
std::string digest_of(std::initializer_list<ByteView> parts);

}  // namespace signgate::access
