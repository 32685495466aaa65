#pragma once

#include <cstdint>
#include <cstdlib>

#include "base/bytes.hpp"

namespace signgate::test {

/// Deals out a fuzzer's bytes. When they run out, numbers are 0.
class FuzzInput {
 public:
  FuzzInput(const std::uint8_t* data, std::size_t size)
      : rest_(reinterpret_cast<const char*>(data), size) {}

  /// Below `limit`.
  std::size_t number(std::size_t limit) {
    const Bytes byte = bytes(1);
    return byte.empty() ? 0 : byte_at(byte, 0) % limit;
  }

  Bytes bytes(std::size_t count = Bytes::npos) {
    Bytes taken(rest_.substr(0, count));
    rest_.remove_prefix(taken.size());
    return taken;
  }

  Bytes line() {
    Bytes taken = bytes(rest_.find('\n'));
    bytes(1);
    return taken;
  }

 private:
  ByteView rest_;
};

inline void insist(bool condition) {
  if (!condition) std::abort();
}

}  // namespace signgate::test
