#pragma once

#include <fmt/core.h>

#include <functional>
#include <numeric>

#include "base/bytes.hpp"

namespace signgate::test {

/// A mutated reply that failed its checksum would never reach a decoder, so this mends the last
/// frame.
inline void mend_checksum(Bytes& reply) {
  if (reply.size() < 7) return;
  if (reply[0] == 0x01) {
    reply[4] = static_cast<char>(reply.size() - 6);
    reply.back() = std::accumulate(reply.begin(), reply.end() - 1, char{}, std::bit_xor<char>());
  } else if (reply.size() > 12 && reply[4] == 0x21) {
    const int sum = sum_of(ByteView(reply).substr(7, reply.size() - 10));
    reply[6] = static_cast<char>(reply.size() - 10);
    reply.replace(reply.size() - 2, 2, bytes_of({sum, sum >> 8}));
  } else if (const auto fields = from_hex(reply.substr(1, reply.size() - 5));
             fields && reply[0] == ':') {
    reply.replace(reply.size() - 4, 2, to_hex(bytes_of({-sum_of(*fields)})));
  } else if (const std::size_t start = reply.find("\001000\002");
             start != Bytes::npos && reply.size() > start + 10) {
    reply.replace(
        reply.size() - 5, 4,
        fmt::format("{:04X}", sum_of(reply.substr(start + 4, reply.size() - start - 9)) & 0xFFFF));
  }
}

}  // namespace signgate::test
